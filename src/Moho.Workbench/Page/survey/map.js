import { memo } from '../core/dom.js';
import { openSite, state, update } from '../core/state.js';
import { counted, lengthAxis, lengthText } from '../core/units.js';
import { otherEnd, picksOf, siteTitle } from '../picks/picks.js';
import { ACCENT, FAINT, HIGHLIGHT, INK, MUTED, SIGNAL } from '../plot/colours.js';
import { CIRCLE, TRIANGLE, drawLabels, drawLine, drawMarkers, nearest } from '../plot/marks.js';
import { Plot } from '../plot/plot.js';
import { spanOf } from '../plot/spans.js';

/** @import { Point } from '../plot/marks.js' */

/**
 * Sites along a line have no northing, so shots are set in a row above the stations.
 * @param {number} index
 * @returns {Point}
 */
function place(index) {
  const { east, north, isShot } = state.survey.sites[index];
  return east === null ? [0, null] : [east, state.survey.isMap ? north : Number(isShot)];
}

export const locatedSites = memo(
  () => [state.survey],
  () => [...state.survey.sites.keys()].filter((site) => place(site)[1] !== null),
);

/**
 * Opens a site's gather: its records if it has any, and otherwise its times.
 * @param {number} site
 */
export function showGather(site) {
  openSite(site);
  update({ view: state.survey.sites[site].traces > 0 ? 'Records' : 'Times' });
}

/** @param {Plot} plot */
function drawPaths(plot) {
  const { picks, lines, isMap } = state.survey;
  const paths = (/** @type {number[]} */ chosen) =>
    chosen
      .filter((_, i) => i % Math.ceil(chosen.length / 500) === 0)
      .flatMap((pick) => /** @type {Point[]} */ ([place(picks.shot[pick]), place(picks.station[pick]), [0, null]]));
  for (const { path } of isMap ? lines : []) {
    drawLine(plot, path, { colour: FAINT, dash: [6, 4] });
  }
  drawLine(plot, paths(picksOf(state.site)), { colour: ACCENT, width: 1, alpha: 0.22 });
  drawLine(plot, paths([...state.selection]), { colour: INK, width: 1, alpha: 0.45 });
}

/** @param {Plot} plot */
function drawSites(plot) {
  const { sites } = state.survey;
  const linked = new Set(picksOf(state.site).map((pick) => otherEnd(pick, state.site)));
  const kinds = [true, false].map((isShot) => locatedSites().filter((site) => sites[site].isShot === isShot));
  kinds.forEach((kind, k) => {
    const style = { shape: k ? TRIANGLE : CIRCLE, radius: kind.length > 1500 ? 1.5 : kind.length > 40 ? 3 : 5 };
    const colour = k ? ACCENT : SIGNAL;
    drawMarkers(plot, kind.filter((site) => !linked.has(site)).map(place), { ...style, fill: k ? colour : '#fff', stroke: colour });
    drawMarkers(plot, kind.filter((site) => linked.has(site)).map(place), { ...style, fill: colour });
  });
  const open = locatedSites().filter((site) => site === state.site);
  drawMarkers(plot, open.map(place), { fill: HIGHLIGHT, stroke: INK, shape: sites[state.site]?.isShot ? CIRCLE : TRIANGLE, radius: 7, width: 1.5 });
  const named = [
    ...open,
    ...kinds
      .toSorted((a, b) => a.length - b.length)
      .flatMap((kind) => (kind.length > 40 && kind.filter((site) => isInView(plot, site)).length > 40 ? [] : kind)),
  ];
  drawLabels(
    plot,
    named.map((site) => ({ text: sites[site].id, x: place(site)[0], y: place(site)[1] ?? 0 })),
    state.survey.isMap ? { right: 10 } : { right: -4, down: -14, colour: MUTED },
  );
}

/**
 * @param {Plot} plot
 * @param {number} site
 */
function isInView({ x, y }, site) {
  const [east, north] = place(site);
  return north !== null && east > x.min && east < x.max && north > y.min && north < y.max;
}

export function siteMap() {
  const { isMap } = state.survey;
  const under = (/** @type {Pointer} */ at) => nearest(plot, at, locatedSites(), place, 10);

  /** @type {Plot} */
  const plot = new Plot({
    name: 'Map',
    share: isMap ? 1 : 0.36,
    rightMargin: isMap ? undefined : 74,
    title: () => (isMap ? 'Map:  ○ shots,  ▲ stations' : 'Layout'),
    axes: () =>
      isMap
        ? { x: lengthAxis('East'), y: lengthAxis('North') }
        : { x: lengthAxis('Position'), y: { label: '', factor: 1, names: (row) => ['Stations', 'Shots'][row] } },
    hasEqualScales: () => isMap,
    extent: () => ({
      x: spanOf(
        locatedSites().map((site) => place(site)[0]),
        0.05,
      ),
      y: isMap
        ? spanOf(
            locatedSites().map((site) => place(site)[1]),
            0.05,
          )
        : { min: -0.4, max: 1.6 },
    }),
    draw() {
      drawPaths(plot);
      drawSites(plot);
    },
    hover(at) {
      const site = under(at);
      return site === null
        ? { text: isMap ? `${lengthText(at.x)} east, ${lengthText(at.y)} north` : lengthText(at.x), cursor: 'grab' }
        : { text: `${siteTitle(site)}  ·  ${counted(picksOf(site).length, 'pick')}`, cursor: 'pointer' };
    },
    click(at) {
      const site = under(at);
      return site !== null && (at.shift ? openSite : showGather)(site);
    },
  });
  return plot;
}
