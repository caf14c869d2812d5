import { set } from '../core/state.js';
import { velocityDigits } from '../core/units.js';
import { HIGHLIGHT, INK } from '../plot/colours.js';
import { CIRCLE, SQUARE, drawLabels, drawMarkers, nearest } from '../plot/marks.js';
import { heightAt } from '../plot/spans.js';
import { changeModel, isLocked, lineOf, model, preview, settings } from './model-state.js';

/** @import { Plot } from '../plot/plot.js' */

// A velocity's handle sits this far inside its layer, and dragging it up by a pixel raises it by this fraction.
const INSET_PX = 8;
const VELOCITY_PER_PX = 0.001;

// Nodes closer than this, on average, are shown only after zooming in.
const LEAST_SPACING_PX = 7;

/** @param {{ kind: LineKind }} line */
export const isVelocity = ({ kind }) => kind === 'top' || kind === 'bottom';

const editable = () =>
  isLocked() || settings.tool === 'layer' ? [] : (model()?.lines.filter((line) => isVelocity(line) === (settings.tool === 'velocity')) ?? []);

/**
 * @param {Plot} plot
 * @param {LineKind} kind
 */
const inset = (plot, kind) => (plot.yAt(INSET_PX) - plot.yAt(0)) * (kind === 'top' ? 1 : kind === 'bottom' ? -1 : 0);

/**
 * The nodes in view that can be told apart. A layer too thin to hold its velocities' handles has none.
 * @param {Plot} plot
 */
function handles(plot) {
  return editable().flatMap((line) => {
    const { kind, index, x } = line;
    const layer = model()?.layers[index];
    const hasRoom = (/** @type {number} */ at) =>
      !layer ||
      !isVelocity(line) ||
      plot.py(heightAt(layer.x, layer.bottom, at)) - plot.py(heightAt(layer.x, layer.top, at)) > (kind === 'top' ? 1 : 3) * INSET_PX;
    const shown = [...x.keys()].filter(
      (node) => plot.px(x[node]) > plot.area.left - 4 && plot.px(x[node]) < plot.area.left + plot.area.width + 4 && hasRoom(x[node]),
    );
    return shown.length * LEAST_SPACING_PX > plot.area.width
      ? []
      : shown.map((node) => ({ kind, index, node, line, x: x[node], y: line.depth[node] + inset(plot, kind) }));
  });
}

/**
 * @param {Plot} plot
 * @param {Pointer} at
 */
export function handleUnder(plot, at) {
  // Of nodes pinched together, the chosen layer's wins, and otherwise the deepest.
  const all = handles(plot).sort((a, b) => Number(a.index === settings.layer) - Number(b.index === settings.layer));
  return nearest(plot, at, all, ({ x, y }) => [x, y], 9);
}

/**
 * @param {Plot} plot
 * @param {Pointer} at
 */
export function lineUnder(plot, at) {
  return nearest(
    plot,
    at,
    editable(),
    ({ kind, index, x, depth }) => {
      const layer = model()?.layers[index];
      const isBeyond = kind === 'floating' && (at.x < x[0] || at.x > x[x.length - 1]);
      return [
        at.x,
        isBeyond
          ? null
          : layer && isVelocity({ kind })
            ? heightAt(layer.x, kind === 'top' ? layer.top : layer.bottom, at.x) + inset(plot, kind)
            : heightAt(x, depth, at.x),
      ];
    },
    7,
  );
}

/** @param {Plot} plot */
export function drawHandles(plot) {
  const all = handles(plot);
  const chosen = all.filter(({ kind, index, node }) => kind === settings.node?.kind && index === settings.node.index && node === settings.node.node);
  const shape = settings.tool === 'velocity' ? CIRCLE : SQUARE;
  const places = (/** @type {typeof all} */ some) => some.map(({ x, y }) => /** @type {[number, number]} */ ([x, y]));
  drawMarkers(plot, places(all.filter(({ line, node }) => line.freedom[node] !== 'free')), { fill: INK, shape, radius: 2.4 });
  drawMarkers(plot, places(all.filter(({ line, node }) => line.freedom[node] === 'free')), { fill: '#fff', stroke: INK, shape, radius: 3.2 });
  drawMarkers(plot, places(chosen), { fill: HIGHLIGHT, stroke: INK, shape, radius: 5.5, width: 1.5 });
  if (settings.tool === 'velocity') {
    drawLabels(
      plot,
      [...chosen, ...all].map(({ line, node, x, y }) => ({ text: velocityDigits(line.value[node]), x, y })),
      { right: 7 },
    );
  }
}

/**
 * Dragged values keep no more digits than the pointer can mean.
 * @param {number} value
 * @param {number} perPixel
 */
export const rounded = (value, perPixel) => Number(value.toFixed(Math.max(0, Math.min(9, Math.ceil(-Math.log10(Math.abs(perPixel)))))));

/**
 * Drags a node or, with Shift, its whole line. The server decides where it may go.
 * @param {Plot} plot
 * @param {Pointer} start
 * @returns {Drag | null}
 */
export function grabHandle(plot, start) {
  const handle = handleUnder(plot, start);
  const line = handle?.line ?? (start.shift ? lineUnder(plot, start) : null);
  if (!line) {
    return null;
  }
  const { kind, index } = line;
  const node = handle?.node ?? 0;
  const perPixel = isVelocity(line) ? -VELOCITY_PER_PX * line.value[node] : plot.yAt(1) - plot.yAt(0);
  set(settings, { node: handle && { kind, index, node }, layer: kind === 'floating' ? -1 : index });

  /** @param {Pointer} at @returns {ModelChange} */
  function changeAt(at) {
    const by = (at.py - start.py) * perPixel;
    const from = line?.x[node] ?? 0;

    // A mostly vertical drag leaves the position alone.
    const x = Math.abs(at.px - start.px) < 8 ? from : rounded(from + at.x - start.x, plot.xAt(1) - plot.xAt(0));
    return {
      kind,
      index,
      node,
      opens: at.alt,
      ...(start.shift
        ? { action: 'shift', value: rounded(by, perPixel) }
        : { action: 'move', x, value: rounded((line?.value[node] ?? 0) + by, perPixel) }),
    };
  }
  const cancel = () => set(settings, { drag: null });
  return {
    move: (at) => preview(changeAt(at)),
    async end(at) {
      preview(changeAt(at));
      const dropped = settings.drag;
      await changeModel(changeAt(at));
      if (settings.drag === dropped) {
        cancel();
      }
    },
    cancel,
  };
}

export function removeNode() {
  const { node } = settings;
  set(settings, { node: null });
  return node !== null && !isLocked() && changeModel({ action: 'remove', ...node });
}

/**
 * @param {Plot} plot
 * @param {number} upPx
 */
export function nudgeNode(plot, upPx) {
  const { node } = settings;
  const line = lineOf(node);
  if (!node || !line || isLocked()) {
    return false;
  }
  const perPixel = isVelocity(line) ? VELOCITY_PER_PX * line.value[node.node] : plot.yAt(0) - plot.yAt(1);
  return changeModel({ action: 'nudge', ...node, value: rounded(upPx * perPixel, perPixel) });
}
