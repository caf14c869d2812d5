import { memo } from '../core/dom.js';
import { state } from '../core/state.js';
import { lengthText, reducedAxis, reductionAt } from '../core/units.js';
import { PickLayer } from '../picks/pick-layer.js';
import { otherEnd, reducedTime, siteTitle } from '../picks/picks.js';
import { ACCENT, INK } from '../plot/colours.js';
import { drawLine, drawMarkers } from '../plot/marks.js';
import { Plot } from '../plot/plot.js';
import { spanOf } from '../plot/spans.js';
import { RIGHT_MARGIN } from './depth-plot.js';
import { misfit, picksOnLine, scene, settings, tomogram } from './model-state.js';

/** @import { Point } from '../plot/marks.js' */

export const shownPicks = memo(
  () => [picksOnLine(), state.site, settings.showsAll],
  () =>
    picksOnLine().filter(
      (pick) => settings.showsAll || state.survey.picks.shot[pick] === state.site || state.survey.picks.station[pick] === state.site,
    ),
);

/** @param {number} pick */
const homeOf = (pick) => (settings.showsAll ? state.survey.picks[state.listsShots ? 'shot' : 'station'][pick] : state.site);

/** @param {number} pick */
const positionOf = (pick) => state.survey.lines[state.line].x[otherEnd(pick, homeOf(pick))] ?? NaN;

const layer = new PickLayer(shownPicks, (pick) => [positionOf(pick), reducedTime(pick)]);

const shownFit = () => tomogram.value ?? (settings.showsAll ? misfit.value : scene.value?.fit);

/**
 * A branch in order, broken at its end and wherever there is a long gap between its picks.
 * @param {Point[]} branch
 * @returns {Point[]}
 */
function broken(branch) {
  branch.sort(([a], [b]) => a - b);
  const gaps = branch.map(([x], i) => (branch[i + 1]?.[0] ?? Infinity) - x);
  const usual = gaps.slice(0, -1).sort((a, b) => a - b)[(gaps.length - 1) >> 1] ?? 0;
  return branch.flatMap((point, i) => (gaps[i] > 10 * usual ? [point, [0, null]] : [point]));
}

/** The computed times as a line for each gather, phase and side, broken where no ray arrives. */
export const computed = memo(
  () => [shownFit(), shownPicks(), state.reduction, state.listsShots],
  () => {
    const { picks, lines } = state.survey;
    const { pick: traced = [], time = [] } = shownFit() ?? {};
    const shown = new Set(shownPicks());

    /** @type {Map<string, Point[]>} */
    const branches = new Map();
    traced.forEach((pick, i) => {
      if (shown.has(pick)) {
        const key = `${homeOf(pick)} ${picks.phase[pick]} ${positionOf(pick) < (lines[state.line].x[homeOf(pick)] ?? 0)}`;
        const branch = branches.get(key) ?? [];
        branch.push([positionOf(pick), time[i] === null ? null : time[i] - reductionAt(picks.range[pick])]);
        branches.set(key, branch);
      }
    });
    return [...branches.values()].flatMap(broken);
  },
);

export function timesPlot() {
  /** @type {Plot} */
  const plot = new Plot({
    name: 'Observed and computed times',
    rightMargin: RIGHT_MARGIN,
    title: () =>
      shownPicks().length > 0
        ? `${settings.showsAll ? 'Every gather' : siteTitle(state.site)}: picks in colour, the ${tomogram.value ? 'tomogram' : 'model'}'s times in black`
        : picksOnLine().length > 0
          ? `${siteTitle(state.site)} has no picks on this profile: click a ▼ below`
          : 'No picks on this profile',
    axes: () => ({ x: null, y: reducedAxis() }),
    extent: () => ({
      x: plot.x,
      y: spanOf(
        [...shownPicks().map(layer.place), ...computed()].filter(([x]) => x >= plot.x.min && x <= plot.x.max).map(([, y]) => y),
        0.12,
      ),
    }),
    draw() {
      layer.draw(plot);
      if (computed().length < 5000) {
        drawLine(plot, computed(), { colour: INK, width: 1.1 });
      }
      drawMarkers(plot, computed().length > 200 && computed().length < 5000 ? [] : computed(), {
        fill: INK,
        radius: computed().length > 200 ? 0.5 : 1.4,
      });
    },
    hover: (at) => layer.hover(plot, at, lengthText(at.x)),
    click: (at) => layer.click(plot, at),
    grab: (at) => layer.lasso(plot, at),
  });
  return plot;
}

export function gravityPlot() {
  const gravity = () => scene.value?.gravity ?? { x: [], observed: [], calculated: [], rms: 0 };
  const along = (/** @type {number[]} */ values) => values.map((value, i) => /** @type {Point} */ ([gravity().x[i], value]));

  /** @type {Plot} */
  const plot = new Plot({
    name: 'Gravity',
    share: 0.45,
    rightMargin: RIGHT_MARGIN,
    title: () => `Gravity: rms misfit ${gravity().rms.toFixed(1)} mGal`,
    axes: () => ({ x: null, y: { label: 'mGal', factor: 1 } }),
    extent: () => ({ x: plot.x, y: spanOf([...gravity().observed, ...gravity().calculated], 0.25) }),
    draw() {
      drawMarkers(plot, along(gravity().observed), { fill: ACCENT, radius: 2.2 });
      drawLine(plot, along(gravity().calculated), { colour: INK });
    },
    hover: (at) => ({ text: `${lengthText(at.x)}  ·  ${at.y.toFixed(1)} mGal`, cursor: 'grab' }),
  });
  return plot;
}
