import { byId, memo } from './core/dom.js';
import { edit, refresh } from './core/session.js';
import { openSite, redraw, renderWith, state, update } from './core/state.js';
import { modelView } from './model/model-view.js';
import { picksOf, select } from './picks/picks.js';
import { selectionBindings } from './picks/selection-panel.js';
import { abandonDrag } from './plot/gestures.js';
import { recordsView } from './records/records-view.js';
import { gatherList, stepGather } from './shell/gather-list.js';
import { banner, header } from './shell/header.js';
import { keyList, listenForKeys } from './shell/keys.js';
import { surveyView } from './survey/survey-view.js';
import { timesView } from './times/times-view.js';

/** Begins at the fullest profile and gather, and on the records if there is nothing else yet. */
function chooseStart() {
  const { sites, picks, lines, reduction } = state.survey;
  const weight = (/** @type {number} */ site) => sites[site].traces * 1e6 + picksOf(site).length;
  const counts = lines.map(({ x }) => picks.shot.filter((shot, pick) => x[shot] !== null && x[picks.station[pick]] !== null).length);
  update({ line: Math.max(0, counts.indexOf(Math.max(...counts))) });
  if (sites.length > 0) {
    openSite([...sites.keys()].reduce((best, site) => (weight(site) > weight(best) ? site : best)));
  }
  update({ reduction, view: picks.time.length === 0 && sites.some((site) => site.traces > 0) ? 'Records' : 'Survey' });
}

function start() {
  chooseStart();
  const views = [surveyView(), recordsView(), timesView(), modelView()];
  const current = () => views.find((view) => view.title === state.view) ?? views[0];
  const fit = () => {
    current().fit();
    redraw();
  };

  /** @type {Binding[]} */
  const everywhere = [
    {
      keys: 'S  R  T  M',
      does: 'Go to Survey, Records, Times or Model',
      matches: [...'srtm'],
      run: ({ key }) => update({ view: views['srtm'.indexOf(key.toLowerCase())].title }),
    },
    {
      keys: '[  ]',
      does: 'Previous or next gather',
      matches: ['[', ']', 'PageUp', 'PageDown'],
      run: ({ key }) => stepGather(['[', 'PageUp'].includes(key) ? -1 : 1),
    },
    { keys: 'Ctrl + Z', does: 'Undo', matches: ['Ctrl+z'], run: () => edit('undo') },
    { keys: 'Ctrl + Shift + Z', does: 'Redo', matches: ['Ctrl+Shift+z', 'Ctrl+y'], run: () => edit('redo') },
    { keys: 'Wheel', does: 'Zoom; one axis only over that axis, or with Shift or Alt' },
    { keys: 'Right drag', does: 'Pan' },
    { keys: 'F', does: 'Fit everything in', matches: ['f'], run: fit },
    { keys: 'Esc', does: 'Abandon a drag, or deselect', matches: ['Escape'], run: () => abandonDrag() || select([]) },
    { keys: '?', does: 'This list', matches: ['?'], run: () => showKeys() },
  ];
  const showKeys = keyList([
    ['Everywhere', everywhere],
    ['Picks', selectionBindings],
    ...views.map((view) => /** @type {[string, Binding[]]} */ ([view.title, view.bindings])),
  ]);
  listenForKeys(() => [...current().bindings, ...everywhere, ...selectionBindings]);

  const mount = memo(
    () => [current()],
    () => {
      byId('view').replaceChildren(current().element);
      byId('hint').textContent = current().hint;
      byId('readout').replaceChildren();
    },
  );
  const parts = [header(views, current, showKeys), banner(), gatherList(), mount];
  renderWith(() => {
    parts.forEach((render) => render());
    current().render();
  });
}

await refresh();
if (state.survey.sites) {
  start();
} else {
  byId('banner').textContent = 'The survey could not be loaded. See the terminal in which moho open runs, then reload this page.';
}
