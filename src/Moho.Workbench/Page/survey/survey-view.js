import { button, caution, emptyState, facts, inline, menu, muted, section, table, viewFrame } from '../core/controls.js';
import { el, region } from '../core/dom.js';
import { set, state } from '../core/state.js';
import { countText } from '../core/units.js';
import { phaseChip } from '../picks/phases.js';
import { allPicks, picksOf, select, siteTitle } from '../picks/picks.js';
import { selectionPanel } from '../picks/selection-panel.js';
import { reductionControl } from '../picks/view-controls.js';
import { locatedSites, showGather, siteMap } from './map.js';
import { matrixSettings, timeMatrix } from './matrix.js';

function summary() {
  const { sites, picks, phases, credit, warnings } = state.survey;
  const shots = sites.filter((site) => site.isShot);
  const rows = phases
    .map((_, phase) => ({ phase, own: allPicks().filter((pick) => picks.phase[pick] === phase) }))
    .filter(({ own }) => own.length > 0)
    .map(({ phase, own }) => ({
      cells: [phaseChip(phase), countText(own.length), countText(own.filter((pick) => !picks.used[pick]).length)],
      choose: () => select(own),
    }));
  return [
    section(
      'Survey',
      facts([
        ['Shots', countText(shots.length)],
        ['Stations', countText(sites.length - shots.length)],
        ['Without a position', countText(sites.length - locatedSites().length)],
        ['Traces', countText(shots.reduce((sum, site) => sum + site.traces, 0))],
      ]),
      rows.length > 0 && table(['Phase', 'Picks', 'Left out'], rows),
      credit && muted(credit),
    ),
    warnings.length > 0 && section('Noticed', ...warnings.map(caution)),
  ];
}

function openSitePanel() {
  const site = state.survey.sites[state.site];
  return [
    site &&
      section(
        siteTitle(state.site),
        facts([...site.facts, ['Picks', countText(picksOf(state.site).length)]]),
        button('Show its gather', () => showGather(state.site)),
      ),
  ];
}

/** @returns {View} */
export function surveyView() {
  const map = siteMap();
  const matrix = timeMatrix();
  const reduction = reductionControl();
  const phase = region(
    () => [state.survey],
    () => [
      menu(
        'Matrix of',
        [[-1, 'earliest picks'], ...state.survey.phases.map(({ name }, i) => /** @type {[number, string]} */ ([i, name]))],
        matrixSettings.phase,
        (chosen) => set(matrixSettings, { phase: chosen }),
      ),
    ],
    inline(),
  );
  const isBlank = () => locatedSites().length === 0 && allPicks().length === 0;
  const empty = region(
    () => [isBlank()],
    () =>
      isBlank()
        ? emptyState(
            'Nothing to map yet',
            'Put sites.csv, picks.csv or recordings (SEG-Y, SU, SEG-2, SAC or miniSEED) in this folder and open it again. For a survey to try, run moho example.',
          )
        : [],
    el('div', { className: 'empty' }),
  );
  const side = [selectionPanel(), region(() => [state.survey, state.site], openSitePanel), region(() => [state.survey], summary)];
  return {
    title: 'Survey',
    hint: 'Click a site to open its gather  ·  lasso cells to select picks  ·  wheel zooms  ·  ? lists the keys',
    element: viewFrame({
      tools: [reduction.element, phase.element],
      stage: [map.element, matrix.plot.element, empty.element],
      side: side.map((part) => part.element),
      isAcross: state.survey.isMap,
    }),
    bindings: [
      { keys: 'Click a site', does: 'Open its gather; with Shift, stay on the map' },
      { keys: 'Drag on the matrix', does: 'Lasso picks' },
    ],
    render() {
      [reduction, phase, empty, ...side].forEach((part) => part.render());
      map.element.hidden = locatedSites().length === 0;
      matrix.plot.element.hidden = allPicks().length === 0;
      map.frame(locatedSites().length);
      matrix.plot.frame(matrix.size());
      [map, matrix.plot].forEach((plot) => plot.paint());
    },
    fit: () => [map, matrix.plot].forEach((plot) => plot.forget()),
    figure: () => ({ phase: matrixSettings.phase }),
  };
}
