import { button, checkbox, emptyState, inline, segments, viewFrame } from '../core/controls.js';
import { el, memo, region } from '../core/dom.js';
import { openSite, set, state } from '../core/state.js';
import { selectionPanel } from '../picks/selection-panel.js';
import { lineMenu, reductionControl } from '../picks/view-controls.js';
import { Plot } from '../plot/plot.js';
import { depthPlot } from './depth-plot.js';
import { computed, gravityPlot, shownPicks, timesPlot } from './fit-plots.js';
import { nudgeNode, removeNode } from './handles.js';
import { jobPanel } from './job-panel.js';
import { followModel, isLocked, job, lineOf, misfit, model, picksOnLine, scene, settings, startModel, tomogram } from './model-state.js';
import { fitPanel, isMisfitBehind, layersPanel, nodePanel, notesPanel } from './panels.js';

/** @param {string} tool */
const useTool = (tool) => set(settings, { tool, node: null });

function toolbar() {
  return [
    lineMenu(),
    model() &&
      segments(
        [
          ['depth', 'Boundaries'],
          ['velocity', 'Velocities'],
          ['layer', 'Add layer'],
        ],
        settings.tool,
        useTool,
      ),
    model() && checkbox('Rays', settings.showsRays, (showsRays) => set(settings, { showsRays })),
    model() && checkbox('All times', settings.showsAll, (showsAll) => set(settings, { showsAll })),
  ];
}

function emptyText() {
  if (state.survey.lines.length === 0) {
    return emptyState(
      'No profile',
      'A model lies along a line of sites. Give the sites positions in sites.csv: latitude and longitude, easting and northing, or x_km.',
    );
  }
  if (scene.error) {
    return emptyState('The model cannot be shown', scene.error);
  }
  const hasPicks = state.survey.picks.time.length > 0;
  return model() || tomogram.value || !scene.value
    ? []
    : emptyState(
        'No model on this profile yet',
        hasPicks
          ? "Start from the depths that the survey's time terms give, or from two level layers, and drag it until it fits."
          : 'Start from two level layers. Once there are picks, rays and times follow every change.',
        hasPicks && button('Start from time terms', () => startModel(false), { className: 'primary' }),
        button('Start from a sketch', () => startModel(true)),
      );
}

/** On turning to a profile that the open gather misses, opens its fullest one. */
const findGather = memo(
  () => [state.line, model() === null],
  () => {
    const { shot, station } = state.survey.picks;
    const { xMin = -Infinity, xMax = Infinity } = model() ?? {};
    const isInside = (/** @type {number} */ site) =>
      (state.survey.lines[state.line].x[site] ?? NaN) >= xMin && (state.survey.lines[state.line].x[site] ?? NaN) <= xMax;

    /** @type {Map<number, number>} */
    const counts = new Map();
    picksOnLine()
      .map((pick) => [shot[pick], station[pick]])
      .filter((ends) => ends.every(isInside))
      .flat()
      .forEach((site) => counts.set(site, (counts.get(site) ?? 0) + 1));
    if (counts.size > 0 && !counts.has(state.site)) {
      openSite([...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0]);
    }
  },
);

/** What the list of layers shows, which most drags leave alone. */
const layerSummary = () => JSON.stringify(model()?.layers.map(({ name, velocities, poisson, density }) => [name, velocities, poisson, density]));

/** @returns {View} */
export function modelView() {
  const [gravity, times, depths] = [gravityPlot(), timesPlot(), depthPlot()];
  const plots = [depths, times, gravity];
  Plot.link(plots);
  let lastProposal = 0;
  const reduction = reductionControl();
  const tools = region(() => [state.survey, state.line, model() === null, settings.tool], toolbar, inline());
  const empty = region(
    () => [state.survey, scene.error, scene.value === null, model() === null, tomogram.value],
    emptyText,
    el('div', { className: 'empty' }),
  );
  const side = [
    region(() => [scene.value, misfit.value, isMisfitBehind()], fitPanel),
    region(
      () => [
        state.status.job,
        picksOnLine(),
        model() === null,
        !scene.value?.gravity,
        scene.value?.hasTomogram,
        settings.showsTomogram,
        tomogram.value,
      ],
      jobPanel,
    ),
    selectionPanel(),
    region(() => [settings.node, lineOf(settings.node), isLocked()], nodePanel),
    region(() => [layerSummary(), settings.layer, isLocked(), tomogram.value], layersPanel),
    region(() => [misfit.value, misfit.error, tomogram.error, isLocked()], notesPanel),
  ];
  return {
    title: 'Model',
    hint: 'Drag a node  ·  Shift drags its line  ·  Alt opens a pinch-out  ·  double-click adds a node  ·  ? lists the keys',
    element: viewFrame({
      tools: [reduction.element, tools.element],
      stage: [gravity.element, times.element, depths.element, empty.element],
      side: side.map((part) => part.element),
    }),
    bindings: [
      {
        keys: 'B  V  L',
        does: 'Edit boundaries or velocities, or add a layer',
        matches: [...'bvl'],
        run: ({ key }) => useTool(['depth', 'velocity', 'layer']['bvl'.indexOf(key.toLowerCase())]),
      },
      { keys: 'Drag a node', does: 'Move it; a velocity rises as it is dragged up' },
      { keys: 'Shift + drag', does: 'Move a whole boundary, or all its velocities' },
      { keys: 'Alt + drag', does: 'Part boundaries that are pinched together' },
      { keys: 'Double-click', does: 'Add a node to a line' },
      {
        keys: '↑ ↓',
        does: 'Nudge the chosen node',
        matches: ['ArrowUp', 'ArrowDown'],
        run: ({ key, shiftKey }) => nudgeNode(depths, (key === 'ArrowUp' ? 1 : -1) * (shiftKey ? 10 : 1)),
      },
      { keys: 'Delete', does: 'Delete the chosen node', matches: ['Delete', 'Backspace'], run: removeNode },
    ],
    render() {
      findGather();
      followModel();
      [reduction, tools, empty, ...side].forEach((part) => part.render());
      gravity.element.hidden = !scene.value?.gravity;
      times.element.hidden = picksOnLine().length === 0;
      const shown = [state.line, model()?.xMin, model()?.xMax, tomogram.value?.bottom];
      lastProposal = scene.value?.before.length ? (job()?.id ?? lastProposal) : lastProposal;
      depths.frame(shown, [shown, lastProposal]);
      times.frame(null, [shown, state.site, state.reduction, settings.showsAll, shownPicks().length > 0, computed().length > 0]);
      gravity.frame(null, [shown, gravity.element.hidden]);
      plots.forEach((plot) => plot.paint());
    },
    fit: () => plots.forEach((plot) => plot.forget()),
    figure: () => ({ site: settings.showsAll ? -1 : state.site, showsTomogram: tomogram.value !== null || job()?.kind === 'tomography' }),
  };
}
