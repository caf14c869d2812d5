import { edit, toast } from '../core/session.js';
import { set, state } from '../core/state.js';
import { phaseName } from '../picks/phases.js';
import { INK } from '../plot/colours.js';
import { drawLine } from '../plot/marks.js';
import { pickTraces, processing, section, settings, shiftAt } from './records-state.js';
import { nearestTrace } from './section-painter.js';

/** @import { Plot } from '../plot/plot.js' */
/** @typedef {{ trace: number, time: number }} Spot */

export const tracesOfPicks = pickTraces(section);

/**
 * The pick of the current phase on a trace.
 * @param {number} trace
 */
const pickOn = (trace) => [...tracesOfPicks()].find(([pick, on]) => on === trace && state.survey.picks.phase[pick] === state.phase)?.[0];

/**
 * @param {string} route
 * @param {Spot[]} spots
 * @param {string} snap
 */
async function send(route, spots, snap = settings.snap) {
  const last = spots.at(-1);
  const site = state.site;
  if (last) {
    set(settings, { cursor: last });
  }
  const isDone = await edit(route, { site, ...processing, phase: phaseName(state.phase), snap, spots });
  const pick = isDone && last && settings.cursor === last && site === state.site ? pickOn(last.trace) : undefined;
  if (last && pick !== undefined) {
    set(settings, { cursor: { trace: last.trace, time: state.survey.picks.time[pick] } });
  }
}

/**
 * @param {Section} traces
 * @param {Pointer} at
 * @returns {Spot}
 */
function spotAt(traces, at) {
  const trace = nearestTrace(traces, at.x);
  return { trace, time: at.y + shiftAt(traces.offset[trace]) };
}

/** @param {Pointer} at */
export function pickAt(at) {
  const traces = section();
  return traces && send('pick', [spotAt(traces, at)], at.alt ? 'none' : settings.snap);
}

/**
 * A drag that picks every trace that it passes.
 * @param {Plot} plot
 * @param {Pointer} start
 * @returns {Drag | null}
 */
export function pickAlong(plot, start) {
  const traces = section();
  if (!traces) {
    return null;
  }
  const path = [start];
  plot.sketch = () =>
    drawLine(
      plot,
      path.map(({ x, y }) => [x, y]),
      { colour: state.survey.phases[state.phase].colour, width: 2.5 },
    );
  return {
    move(at) {
      path.push(at);
      plot.invalidate();
    },
    end(at) {
      /** @type {Map<number, Spot>} */
      const spots = new Map();
      path.slice(1).forEach((to, i) =>
        traces.offset.forEach((offset, trace) => {
          const fraction = (offset - path[i].x) / (to.x - path[i].x);
          if (fraction >= 0 && fraction <= 1) {
            spots.set(trace, { trace, time: path[i].y + fraction * (to.y - path[i].y) + shiftAt(offset) });
          }
        }),
      );
      send('pick', spots.size > 1 ? [...spots.values()] : [spotAt(traces, at)], at.alt ? 'none' : settings.snap);
    },
  };
}

export const track = () =>
  settings.cursor ? send('track', [settings.cursor]) : toast('Pick the phase on one clear trace first, and tracking starts from there.');

export const pickFirstBreaks = () => send('firstbreaks', []);

/**
 * Moves the cursor by traces, keeping its place on the page unless the new trace is picked, or by pixels of time.
 * @param {Plot} plot
 * @param {number} across
 * @param {number} upPx
 */
function moveCursor(plot, across, upPx) {
  const traces = section();
  if (traces) {
    const from =
      settings.cursor ??
      spotAt(traces, { x: (plot.x.min + plot.x.max) / 2, y: (plot.y.min + plot.y.max) / 2, px: 0, py: 0, shift: false, alt: false });
    const trace = Math.max(0, Math.min(traces.offset.length - 1, from.trace + across));
    const pick = across ? pickOn(trace) : undefined;
    const carried = from.time + shiftAt(traces.offset[trace]) - shiftAt(traces.offset[from.trace]) + plot.yAt(0) - plot.yAt(upPx);
    set(settings, { cursor: { trace, time: pick === undefined ? carried : state.survey.picks.time[pick] } });
  }
}

/** @param {Plot} plot */
export function drawCursor(plot) {
  const offset = section()?.offset[settings.cursor?.trace ?? -1];
  if (settings.cursor && offset !== undefined) {
    const { pen } = plot;
    for (const [strokeStyle, lineWidth] of [
      ['#fff', 4],
      [INK, 1.5],
    ]) {
      Object.assign(pen, { strokeStyle, lineWidth });
      pen.strokeRect(plot.px(offset) - 7, plot.py(settings.cursor.time - shiftAt(offset)) - 7, 14, 14);
    }
  }
}

/**
 * @param {Plot} plot
 * @returns {Binding[]}
 */
export const pickingBindings = (plot) => [
  { keys: 'Click or drag', does: 'Pick one trace, or all that the drag passes; Alt stops snapping' },
  { keys: 'Shift + drag', does: 'Lasso picks' },
  {
    keys: '← →',
    does: 'Move the cursor to the next trace',
    matches: ['ArrowLeft', 'ArrowRight'],
    run: ({ key, shiftKey }) => moveCursor(plot, (key === 'ArrowLeft' ? -1 : 1) * (shiftKey ? 10 : 1), 0),
  },
  {
    keys: '↑ ↓',
    does: 'Move the cursor in time',
    matches: ['ArrowUp', 'ArrowDown'],
    run: ({ key, shiftKey }) => moveCursor(plot, 0, (key === 'ArrowUp' ? 1 : -1) * (shiftKey ? 10 : 1)),
  },
  {
    keys: 'Space',
    does: 'Pick at the cursor; with Shift, without snapping',
    matches: [' '],
    run: ({ shiftKey }) => settings.cursor && send('pick', [settings.cursor], shiftKey ? 'none' : settings.snap),
  },
  { keys: 'A', does: 'Track the phase from the cursor', matches: ['a'], run: track },
  {
    keys: 'Delete',
    does: 'With nothing selected, delete the pick at the cursor',
    matches: ['Delete', 'Backspace'],
    run() {
      const pick = settings.cursor && state.selection.size === 0 ? pickOn(settings.cursor.trace) : undefined;
      return pick !== undefined && edit('delete', { picks: [pick] });
    },
  },
];
