import { openSite, set, state } from '../core/state.js';
import { lengthAxis, lengthText, units, velocityDigits } from '../core/units.js';
import { memo } from '../core/dom.js';
import { siteTitle } from '../picks/picks.js';
import { ACCENT, HIGHLIGHT, INK, VELOCITY } from '../plot/colours.js';
import { WEDGE, drawErrorBars, drawLabels, drawLine, drawMarkers, nearest } from '../plot/marks.js';
import { Plot } from '../plot/plot.js';
import { heightAt, spanOf } from '../plot/spans.js';
import { drawHandles, grabHandle, handleUnder, isVelocity, lineUnder, rounded } from './handles.js';
import { changeModel, isLocked, model, picksOnLine, scene, settings, tomogram } from './model-state.js';
import { PALE_VELOCITY, cellAt, paintLayers, paintTomogram, velocitySpan } from './velocity-painter.js';

/** @import { Point } from '../plot/marks.js' */

export const RIGHT_MARGIN = 74;

/** The sites, of the kind being listed, whose gathers can be traced on this profile. */
const gathers = memo(
  () => [picksOnLine(), state.listsShots],
  () => [...new Set(picksOnLine().map((pick) => state.survey.picks[state.listsShots ? 'shot' : 'station'][pick]))],
);

/** @param {number} site @returns {Point} */
const placeOf = (site) => [state.survey.lines[state.line].x[site] ?? 0, state.survey.lines[state.line].depth[site]];

/** @param {Layer} layer @param {number} index */
export const layerName = ({ name }, index) => `${index + 1}${name && `  ${name}`}`;

/** @param {Pointer} at */
const layerUnder = (at) =>
  model()?.layers.findIndex(
    ({ x, top, bottom }) => at.x >= x[0] && at.x <= x[x.length - 1] && at.y >= heightAt(x, top, at.x) && at.y < heightAt(x, bottom, at.x),
  ) ?? -1;

/**
 * @param {NodeLine} line
 * @param {Model} within
 * @returns {Point[]}
 */
function outline({ kind, x, depth }, { xMin, xMax }) {
  const points = x.map((at, i) => /** @type {Point} */ ([at, depth[i]]));
  return kind === 'floating' ? points : [[Math.min(xMin, x[0]), depth[0]], ...points, [Math.max(xMax, x[x.length - 1]), depth[depth.length - 1]]];
}

/** @param {Plot} plot */
function drawRays(plot) {
  for (const { phase, points } of scene.value?.rays ?? []) {
    const path = Array.from({ length: points.length / 2 }, (_, i) => /** @type {Point} */ ([points[2 * i], points[2 * i + 1]]));
    drawLine(plot, path, { colour: state.survey.phases[phase]?.colour ?? INK, width: 1, alpha: 0.9 });
  }
}

/**
 * @param {Plot} plot
 * @param {Model} shown
 */
function drawModel(plot, shown) {
  if (settings.showsRays && !tomogram.value) {
    drawRays(plot);
  }
  scene.value?.before.forEach((line) => drawLine(plot, outline(line, shown), { colour: INK, width: 1, dash: [4, 4], alpha: 0.5 }));
  drawErrorBars(plot, scene.value?.errors ?? [], INK);
  for (const line of shown.lines.filter((each) => !isVelocity(each))) {
    const isChosen = line.kind === 'depth' && line.index === settings.layer;
    drawLine(plot, outline(line, shown), { colour: INK, width: isChosen || line.kind === 'floating' ? 2.2 : 1 });
  }
  if (settings.tool !== 'velocity' && !tomogram.value) {
    const x = Math.max(shown.xMin, plot.x.min);
    const spans = shown.layers.map((layer, index) => ({
      layer,
      index,
      top: Math.max(plot.y.min, heightAt(layer.x, layer.top, x)),
      bottom: Math.min(plot.y.max, heightAt(layer.x, layer.bottom, x)),
    }));
    drawLabels(
      plot,
      spans
        .filter(({ top, bottom }) => plot.py(bottom) - plot.py(top) > 16)
        .map(({ layer, index, top, bottom }) => ({ text: layerName(layer, index), x, y: (top + bottom) / 2 })),
    );
  }
  drawHandles(plot);
}

/** @param {Plot} plot */
function draw(plot) {
  const shown = model();
  if (tomogram.value) {
    paintTomogram(plot, tomogram.value);
  } else if (shown) {
    paintLayers(plot, shown);
  }
  if (shown) {
    drawModel(plot, shown);
  }
  const lifted = (/** @type {number} */ site) => /** @type {Point} */ ([placeOf(site)[0], plot.yAt(plot.py(placeOf(site)[1] ?? 0) - 8)]);
  drawMarkers(plot, gathers().map(lifted), { fill: ACCENT, shape: WEDGE, radius: gathers().length > 300 ? 1 : 3.5 });
  drawMarkers(
    plot,
    gathers()
      .filter((site) => site === state.site)
      .map(lifted),
    { fill: HIGHLIGHT, stroke: INK, shape: WEDGE, radius: 6 },
  );
}

/** @returns {Box} Down to a little under the deepest boundary, so that an empty mantle does not fill the picture. */
function extent() {
  const { layers = [], xMin = 0, xMax = 1 } = model() ?? {};
  const grid = tomogram.value;
  const { min: top, max: floor } = spanOf(
    layers.flatMap((layer) => [...layer.top, ...layer.bottom]),
    0,
  );
  const deepest = layers.length > 1 ? Math.min(floor, top + 1.45 * (spanOf(layers[layers.length - 1].top, 0).max - top)) : floor;
  const [x, y] = grid
    ? [
        [grid.xMin, grid.xMax],
        [grid.top, grid.bottom],
      ]
    : [
        [xMin, xMax],
        [top, deepest],
      ];
  return { x: spanOf(x, 0.008), y: { min: y[0] - 0.07 * (y[1] - y[0]), max: y[1] + 0.02 * (y[1] - y[0]) } };
}

export function depthPlot() {
  const siteUnder = (/** @type {Pointer} */ at) => nearest(plot, { ...at, py: at.py + 8 }, gathers(), placeOf, 6);
  const across = (/** @type {Pointer} */ at) => rounded(at.x, plot.xAt(1) - plot.xAt(0));

  /** @type {Plot} */
  const plot = new Plot({
    name: 'Model',
    share: 1.25,
    rightMargin: RIGHT_MARGIN,
    growsDown: () => true,
    axes: () => ({ x: lengthAxis('Distance'), y: lengthAxis('Depth') }),
    colourBar() {
      const shown = tomogram.value ?? model();
      return (
        shown && {
          label: `Vp (${units().velocity})`,
          factor: units().factor,
          scale: tomogram.value ? VELOCITY : PALE_VELOCITY,
          span: velocitySpan(shown),
          growsDown: true,
        }
      );
    },
    extent,
    draw,
    grab: (at) => grabHandle(plot, at),
    hover(at) {
      const [site, layer] = [siteUnder(at), model()?.layers[layerUnder(at)]];
      const velocity = tomogram.value && cellAt(tomogram.value, at.x, at.y);
      const what = tomogram.value
        ? velocity && `${velocityDigits(velocity)} ${units().velocity}`
        : layer && `layer ${layerName(layer, layerUnder(at))}, ${layer.velocities} ${units().velocity}`;
      const text = [`${lengthText(at.x)}, ${lengthText(at.y)} deep`, what].filter(Boolean).join('  ·  ');
      return site !== null
        ? { text: siteTitle(site), cursor: 'pointer' }
        : { text, cursor: settings.tool === 'layer' ? 'cell' : handleUnder(plot, at) ? 'move' : lineUnder(plot, at) ? 'copy' : 'grab' };
    },
    click(at) {
      const [site, handle] = [siteUnder(at), handleUnder(plot, at)];
      if (site !== null) {
        openSite(site);
      } else if (settings.tool === 'layer' && !isLocked()) {
        changeModel({ action: 'split', x: at.x, value: at.y });
        set(settings, { tool: 'depth', node: null, layer: layerUnder(at) + 1 });
      } else {
        set(settings, {
          node: handle && { kind: handle.kind, index: handle.index, node: handle.node },
          layer: handle && handle.kind !== 'floating' ? handle.index : layerUnder(at),
        });
      }
    },
    doubleClick(at) {
      const line = handleUnder(plot, at) ? null : lineUnder(plot, at);
      return line && changeModel({ action: 'add', kind: line.kind, index: line.index, x: across(at) });
    },
  });
  return plot;
}
