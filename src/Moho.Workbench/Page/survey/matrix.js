import { memo } from '../core/dom.js';
import { openSite, state } from '../core/state.js';
import { reducedAxis } from '../core/units.js';
import { allPicks, describePick, reducedTime, select } from '../picks/picks.js';
import { INK, SEQUENTIAL, SIGNAL, cssOf, shade } from '../plot/colours.js';
import { lasso } from '../plot/lasso.js';
import { Plot } from '../plot/plot.js';
import { showGather } from './map.js';

/** The phase shown; -1 takes the earliest pick of each pair. */
export const matrixSettings = { phase: -1 };

/** The commoner kind of site runs across, and both are in order along the survey. */
const layout = memo(
  () => [state.survey, matrixSettings.phase],
  () => {
    const { picks, sites } = state.survey;
    const [shots, stations] = [picks.shot, picks.station].map((ends) => [...new Set(ends)].sort((a, b) => sites[a].order - sites[b].order));
    const shotsAcross = shots.length >= stations.length;
    const [columns, rows] = shotsAcross ? [shots, stations] : [stations, shots];
    const [columnOf, rowOf] = [columns, rows].map((list) => new Map(list.map((site, i) => [site, i])));

    /** @type {Map<number, { pick: number, column: number, row: number }>} */
    const cells = new Map();
    for (const pick of allPicks().filter((each) => picks.used[each] && [-1, picks.phase[each]].includes(matrixSettings.phase))) {
      const column = columnOf.get((shotsAcross ? picks.shot : picks.station)[pick]) ?? 0;
      const row = rowOf.get((shotsAcross ? picks.station : picks.shot)[pick]) ?? 0;
      const earlier = cells.get(row * columns.length + column);
      if (!earlier || picks.time[pick] < picks.time[earlier.pick]) {
        cells.set(row * columns.length + column, { pick, column, row });
      }
    }
    return { columns, rows, shotsAcross, cells };
  },
);

/** A few wild picks must not use up the colours. */
const colourSpan = memo(
  () => [layout(), state.reduction],
  () => {
    const times = Float64Array.from(layout().cells.values(), ({ pick }) => reducedTime(pick)).sort();
    const [min = 0, max = 1] = [0.02, 0.98].map((fraction) => times[Math.floor(fraction * times.length)]);
    return { min, max: max > min ? max : min + 0.001 };
  },
);

const fills = new Map([...SEQUENTIAL].map((pixel) => [pixel, cssOf(pixel)]));

/** @param {Plot} plot */
function draw(plot) {
  const { pen, area } = plot;
  const { cells, columns, rows } = layout();
  const span = colourSpan();
  const width = plot.px(1) - plot.px(0);
  const height = plot.py(1) - plot.py(0);
  const gap = (/** @type {number} */ size) => (size > 7 ? 1 : 0);
  for (const { pick, column, row } of cells.values()) {
    const left = Math.round(plot.px(column - 0.5));
    const top = Math.round(plot.py(row - 0.5));
    pen.globalAlpha = state.selection.size === 0 || state.selection.has(pick) ? 1 : 0.2;
    pen.fillStyle = fills.get(shade(SEQUENTIAL, span, reducedTime(pick))) ?? INK;
    pen.fillRect(
      left,
      top,
      Math.max(1, Math.round(plot.px(column + 0.5)) - left - gap(width)),
      Math.max(1, Math.round(plot.py(row + 0.5)) - top - gap(height)),
    );
  }
  Object.assign(pen, { globalAlpha: 1, strokeStyle: SIGNAL, lineWidth: 1.5 });
  if (rows.includes(state.site)) {
    pen.strokeRect(area.left - 2, plot.py(rows.indexOf(state.site) - 0.5) - 0.5, area.width + 4, height);
  } else if (columns.includes(state.site)) {
    pen.strokeRect(plot.px(columns.indexOf(state.site) - 0.5) - 0.5, area.top - 2, width, area.height + 4);
  }
}

export function timeMatrix() {
  const axis = (/** @type {number[]} */ list, /** @type {boolean} */ isShots) => ({
    label: isShots ? 'Shot' : 'Station',
    factor: 1,
    names: (/** @type {number} */ i) => state.survey.sites[list[i]]?.id,
  });
  const under = (/** @type {Pointer} */ at) =>
    layout().columns[Math.round(at.x)] === undefined ? undefined : layout().cells.get(Math.round(at.y) * layout().columns.length + Math.round(at.x));

  /** @type {Plot} */
  const plot = new Plot({
    name: 'Travel-time matrix',
    title: () => 'Travel-time matrix',
    rightMargin: 74,
    growsDown: () => true,
    axes: () => ({ x: axis(layout().columns, layout().shotsAcross), y: axis(layout().rows, !layout().shotsAcross) }),
    colourBar: () => ({ ...reducedAxis(), scale: SEQUENTIAL, span: colourSpan() }),
    extent: () => ({
      x: { min: -0.5, max: Math.max(1, layout().columns.length) - 0.5 },
      y: { min: -0.5, max: Math.max(1, layout().rows.length) - 0.5 },
    }),
    draw,
    hover(at) {
      const cell = under(at);
      return cell ? { text: describePick(cell.pick), cursor: 'pointer' } : { text: '', cursor: 'crosshair' };
    },
    click(at) {
      const cell = under(at);
      select(cell ? [cell.pick] : [], at);
      return cell && openSite(layout().rows[cell.row]);
    },
    doubleClick: (at) => layout().rows[Math.round(at.y)] !== undefined && showGather(layout().rows[Math.round(at.y)]),
    grab: (start) =>
      lasso(plot, start, (encloses) =>
        select(
          [...layout().cells.values()].filter(({ column, row }) => encloses(column, row)).map(({ pick }) => pick),
          start,
        ),
      ),
  });
  return { plot, size: () => [layout().columns.length, layout().rows.length] };
}
