import { state } from '../core/state.js';
import { lengthAxis, lengthText, reducedAxis, timeAxis, timeText } from '../core/units.js';
import { PickLayer } from '../picks/pick-layer.js';
import { siteTitle } from '../picks/picks.js';
import { DIAMOND, drawLabels, drawLine, drawMarkers } from '../plot/marks.js';
import { Plot } from '../plot/plot.js';
import { spanOf } from '../plot/spans.js';
import { drawCursor, pickAlong, pickAt } from './picking.js';
import { overlay, pickTraces, settings, shiftAt } from './records-state.js';
import { layoutOf, nearestTrace, paintSection } from './section-painter.js';

/** @import { Point } from '../plot/marks.js' */

/**
 * The model's times: solid for true rays, and dashed in shadows.
 * @param {Plot} plot
 */
function drawCurves(plot) {
  const { phases } = state.survey;
  const labels = (settings.showsModel ? (overlay.value?.curves ?? []) : []).flatMap(({ phase, offset, time, isRay }) => {
    const points = offset.map((x, i) => /** @type {Point} */ ([x, time[i] === null ? null : time[i] - shiftAt(x)]));
    const rays = points.map(([x, y], i) => /** @type {Point} */ ([x, isRay[i] ? y : null]));
    drawLine(plot, rays, { colour: '#fff', width: 3.5, alpha: 0.6 });
    drawLine(plot, points, { colour: phases[phase].colour, width: 1, dash: [4, 4] });
    drawLine(plot, rays, { colour: phases[phase].colour, width: 1.6 });
    const inView = points.flatMap(([x, y]) =>
      y !== null && y > plot.y.min && y < plot.y.max && x > plot.x.min && x < plot.x.max
        ? [{ text: phase ? phases[phase].name : 'first', x, y }]
        : [],
    );
    return inView.sort((a, b) => Math.abs(b.x) - Math.abs(a.x)).slice(0, 1);
  });
  drawLabels(plot, labels.reverse(), { right: 4, down: settings.isTimeDown ? -12 : 12 });
}

/** @param {Plot} plot */
function drawReciprocals(plot) {
  const { phases } = state.survey;
  for (const { phase, offset, time } of settings.showsReciprocals ? (overlay.value?.reciprocals ?? []) : []) {
    drawMarkers(plot, [[offset, time - shiftAt(offset)]], { fill: '#ffffffaa', stroke: phases[phase].colour, shape: DIAMOND, radius: 7, width: 2 });
  }
}

/**
 * @param {Section | null} section
 * @returns {Box}
 */
function extentOf(section) {
  if (!section) {
    return { x: spanOf([]), y: spanOf([]) };
  }
  const { offset, start, length, interval } = section;
  const { spacing } = layoutOf(section);
  const ends = offset.flatMap((x, i) => [start[i] - shiftAt(x), start[i] + length[i] * interval[i] - shiftAt(x)]);
  return { x: { min: offset[0] - 1.2 * spacing, max: offset[offset.length - 1] + 1.2 * spacing }, y: timeWindow(spanOf(ends, 0), section) };
}

/**
 * The part of the recorded times in which arrivals are looked for.
 * @param {Span} whole
 * @param {Section} section
 */
function timeWindow(whole, { offset, hasOffsets }) {
  const farthest = Math.max(-offset[0], offset[offset.length - 1]);
  const usual = !hasOffsets
    ? whole
    : state.survey.isNearSurface
      ? { min: -shiftAt(farthest) - farthest / 20, max: farthest / 0.6 }
      : state.reduction
        ? { min: state.reduction < 7 ? -farthest / 30 : -1, max: 14 }
        : whole;
  const both = { min: Math.max(whole.min, usual.min), max: Math.min(whole.max, usual.max) };
  return both.max > both.min ? both : whole;
}

/**
 * A record section with the picks and the model's times over it.
 * @param {() => Section | null} source
 * @param {boolean} isRecorded Only recorded traces can be picked.
 */
export function sectionPlot(source, isRecorded) {
  const traces = pickTraces(source);
  const layer = new PickLayer(
    () => [...traces().keys()],
    (pick) => {
      const offset = source()?.offset[traces().get(pick) ?? 0] ?? 0;
      return [offset, state.survey.picks.time[pick] - shiftAt(offset)];
    },
  );
  const picks = (/** @type {Pointer} */ at) => isRecorded && settings.tool === 'pick' && !at.shift;

  /** @type {Plot} */
  const plot = new Plot({
    name: isRecorded ? 'Record section' : 'Synthetic section',
    title: () => (state.site < 0 ? '' : `${siteTitle(state.site)}${isRecorded ? '' : ': synthetic'}`),
    axes: () =>
      source()?.hasOffsets === false ? { x: { label: 'Trace', factor: 1 }, y: timeAxis('Time') } : { x: lengthAxis('Offset'), y: reducedAxis() },
    growsDown: () => settings.isTimeDown,
    extent: () => extentOf(source()),
    draw() {
      const section = source();
      if (section) {
        paintSection(plot, section, { gain: 10 ** settings.loudness, style: settings.style, shiftAt });
        drawCurves(plot);
        drawReciprocals(plot);
        layer.draw(plot, '#fff');
      }
      if (isRecorded) {
        drawCursor(plot);
      }
    },
    hover(at) {
      const section = source();
      const trace = section ? nearestTrace(section, at.x) : 0;
      const offset = section?.offset[trace] ?? 0;
      const place = [
        state.survey.sites[section?.other[trace] ?? -1]?.id,
        section?.hasOffsets && lengthText(offset),
        timeText(at.y + shiftAt(offset)),
      ];
      return { ...layer.hover(plot, at, place.filter(Boolean).join('  ·  ')), cursor: settings.tool === 'pan' ? 'grab' : 'crosshair' };
    },
    click: (at) => (picks(at) ? pickAt(at) : layer.click(plot, at)),
    grab: (at) => (picks(at) ? pickAlong(plot, at) : settings.tool === 'pan' && !at.shift ? null : layer.lasso(plot, at)),
  });
  return plot;
}
