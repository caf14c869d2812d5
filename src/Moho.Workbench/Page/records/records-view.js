import {
  button,
  caution,
  checkbox,
  emptyState,
  inline,
  menu,
  muted,
  numberField,
  row,
  section as panel,
  segments,
  slider,
  textField,
  viewFrame,
} from '../core/controls.js';
import { el, memo, region } from '../core/dom.js';
import { openSite, set, state, update } from '../core/state.js';
import { units } from '../core/units.js';
import { phaseButtons } from '../picks/phases.js';
import { picksOf, siteTitle } from '../picks/picks.js';
import { selectionPanel } from '../picks/selection-panel.js';
import { reductionControl } from '../picks/view-controls.js';
import { Plot } from '../plot/plot.js';
import { edit } from '../core/session.js';
import { pickFirstBreaks, pickingBindings, track } from './picking.js';
import { hasTraces, overlay, processing, recorded, section, settings, synthetic } from './records-state.js';
import { sectionPlot } from './section-plot.js';

const LOUDNESS = { min: -1, max: 2.5 };

const synthetics = () => (synthetic.value?.site === state.site ? synthetic.value : null);

function processingControls() {
  const { factor, time } = units();
  const channels = section()?.channels ?? [];
  return [
    row(
      numberField('Band', processing.lowHz, (lowHz) => set(processing, { lowHz }), { min: 0, blank: 'open' }),
      numberField('to', processing.highHz, (highHz) => set(processing, { highHz }), { unit: 'Hz', min: 0, blank: 'open' }),
    ),
    numberField('AGC', processing.agcS, (agcS) => set(processing, { agcS }), { unit: time, factor, min: 0, max: 1000, blank: 'off' }),
    channels.length > 1 &&
      menu(
        'Channel',
        channels.map((name) => [name, name]),
        section()?.channel ?? '',
        (channel) => set(processing, { channel }),
      ),
  ];
}

/** @param {string} name */
async function addPhase(name) {
  if (await edit('phase', { phase: name })) {
    update({
      phase: Math.max(
        0,
        state.survey.phases.findIndex((phase) => phase.name.toLowerCase() === name.toLowerCase()),
      ),
    });
  }
}

function pickingPanel() {
  return [
    hasTraces() &&
      panel(
        'Picking',
        segments(
          [
            ['pick', 'Pick'],
            ['select', 'Select'],
            ['pan', 'Pan'],
          ],
          settings.tool,
          (tool) => set(settings, { tool }),
        ),
        phaseButtons((phase) => update({ phase }), state.phase),
        textField('New phase', '', addPhase),
        menu(
          'Snap to',
          [
            ['onset', 'onset'],
            ['peak', 'peak'],
            ['trough', 'trough'],
            ['none', 'nothing'],
          ],
          settings.snap,
          (snap) => set(settings, { snap }),
        ),
        row(
          button('Track phase', track, { title: 'Follow the phase both ways from the cursor (A)' }),
          button('Pick first breaks', pickFirstBreaks, { title: 'On the traces that have none' }),
        ),
      ),
  ];
}

function displayPanel() {
  const toggle = (/** @type {string} */ label, /** @type {'isTimeDown' | 'showsReciprocals' | 'showsModel' | 'showsSynthetics'} */ name) =>
    checkbox(label, settings[name], (isOn) => set(settings, { [name]: isOn }));
  return [
    panel(
      'Display',
      menu(
        'Traces',
        [
          ['auto', 'to suit the zoom'],
          ['wiggle', 'wiggles'],
          ['image', 'image'],
        ],
        settings.style,
        (style) => set(settings, { style }),
      ),
      toggle('Time runs down', 'isTimeDown'),
      toggle('Reciprocal picks ◇', 'showsReciprocals'),
      toggle("The model's times", 'showsModel'),
      toggle('Synthetics beside the data', 'showsSynthetics'),
      settings.showsSynthetics &&
        numberField('Wavelet', settings.syntheticHz, (syntheticHz) => set(settings, { syntheticHz }), {
          unit: 'Hz',
          min: 0.1,
          max: 5000,
          blank: 'auto',
        }),
    ),
  ];
}

function notes() {
  const all = [recorded.error, synthetic.error, ...(section()?.notes ?? []), ...(synthetics()?.notes ?? [])].filter(Boolean);
  return [
    settings.showsSynthetics && synthetic.isStale && panel('Synthetics', el('progress'), muted('Computing…')),
    all.length > 0 && panel('Noticed', ...all.map(caution)),
  ];
}

function emptyText() {
  if (hasTraces() || (settings.showsSynthetics && !synthetic.error)) {
    return recorded.error ? emptyState('These traces cannot be shown', recorded.error) : [];
  }
  const other = state.survey.sites.findIndex((site) => site.traces > 0);
  const offer =
    picksOf(state.site).length > 0 && !synthetic.error && button('Show synthetics of the model', () => set(settings, { showsSynthetics: true }));
  if (state.survey.grantCommand) {
    return [
      ...emptyState(
        "The recordings are outside the survey's folder",
        'The workbench reads them only with your leave. Stop it with Ctrl-C in its terminal, and run this there:',
      ),
      el('code', { className: 'command' }, state.survey.grantCommand),
      row(offer),
    ];
  }
  return other >= 0
    ? emptyState(
        `${siteTitle(state.site)} has no recordings`,
        'Gathers with traces are marked ∿ on the left.',
        button('Open one', () => openSite(other)),
        offer,
      )
    : emptyState(
        'No recordings',
        "Put SEG-Y, SU, SEG-2, SAC or miniSEED files in the survey's folder and open it again, or open such a file itself.",
        offer,
      );
}

/** @returns {View} */
export function recordsView() {
  settings.isTimeDown = state.survey.isNearSurface;
  const plots = [sectionPlot(section, true), sectionPlot(synthetics, false)];
  Plot.link(plots, true);
  const reduction = reductionControl();
  const gain = slider('Gain', settings.loudness, LOUDNESS, (loudness) => set(settings, { loudness }));
  const louder = (/** @type {number} */ step) =>
    set(settings, { loudness: Math.max(LOUDNESS.min, Math.min(LOUDNESS.max, settings.loudness + step)) });
  const filters = region(() => [section()?.channels.join(), section()?.channel], processingControls, inline());
  const empty = region(() => [state.site, settings.showsSynthetics, recorded.error, synthetic.error], emptyText, el('div', { className: 'empty' }));
  const side = [
    region(() => [hasTraces(), settings.tool, state.phase, state.survey.phases.length], pickingPanel),
    selectionPanel(),
    region(() => [settings.showsSynthetics], displayPanel),
    region(() => [recorded.error, synthetic.error, section(), synthetics(), synthetic.isStale], notes),
  ];
  const dropCursor = memo(
    () => [state.site, processing.channel],
    () => {
      settings.cursor = null;
      overlay.follow(null);
    },
  );
  return {
    title: 'Records',
    hint: 'Click or drag to pick  ·  A tracks  ·  Shift + drag selects  ·  right drag pans  ·  ? lists the keys',
    element: viewFrame({
      tools: [reduction.element, el('label', {}, 'Gain', gain), filters.element],
      stage: [...plots.map((plot) => plot.element), empty.element],
      side: side.map((part) => part.element),
      isAcross: true,
    }),
    bindings: [
      ...pickingBindings(plots[0]),
      { keys: '+  −', does: 'Raise or lower the gain', matches: ['+', '=', '-'], run: ({ key }) => louder(key === '-' ? -0.15 : 0.15) },
    ],
    render() {
      const gather = { site: state.site, ...processing };
      const ofModel = { ...gather, line: state.line, revision: state.status.revision };
      dropCursor();
      recorded.follow(hasTraces() ? gather : null);
      synthetic.follow(
        settings.showsSynthetics && state.site >= 0 ? { ...ofModel, revision: state.status.modelVersion, frequencyHz: settings.syntheticHz } : null,
      );
      overlay.follow(hasTraces() || synthetics() ? ofModel : null);
      [reduction, filters, empty, ...side].forEach((part) => part.render());
      gain.valueAsNumber = settings.loudness;
      plots[0].element.hidden = !hasTraces();
      plots[0].canvas.ariaBusy = `${recorded.isStale}`;
      plots[1].element.hidden = !settings.showsSynthetics || synthetic.error !== '';
      if (hasTraces() ? section() : synthetics()) {
        plots[hasTraces() ? 0 : 1].frame(state.site, [hasTraces() || state.site, state.reduction]);
      }
      plots.forEach((plot) => plot.paint());
    },
    fit: () => plots.forEach((plot) => plot.forget()),
    figure: () => ({
      section: { site: state.site, ...processing, line: state.line, frequencyHz: settings.syntheticHz },
      x: plots[0].x,
      y: plots[0].y,
      gain: 10 ** settings.loudness,
      isTimeDown: settings.isTimeDown,
      showsModel: settings.showsModel,
      showsSynthetics: synthetics() !== null,
    }),
  };
}
