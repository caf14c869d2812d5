import { muted, segments } from '../core/controls.js';
import { byId, el, memo, region } from '../core/dom.js';
import { openSite, redraw, state, update } from '../core/state.js';
import { countText } from '../core/units.js';
import { picksOf } from '../picks/picks.js';

// More rows than this are reached by searching or stepping.
const MOST_ROWS = 600;

const search = el('input', { type: 'search', placeholder: 'Find a site', ariaLabel: 'Find a site', oninput: redraw });

const listed = memo(
  () => [state.survey, state.listsShots, search.value],
  () => {
    const wanted = search.value.trim().toLowerCase();
    return state.survey.sites.flatMap((site, i) => (site.isShot === state.listsShots && site.id.toLowerCase().includes(wanted) ? [i] : []));
  },
);

/** @param {number} step */
export function stepGather(step) {
  const sites = listed();
  if (sites.length > 0) {
    openSite(sites[Math.max(0, Math.min(sites.length - 1, sites.indexOf(state.site) + step))]);
  }
}

/** @param {number} site */
function rowOf(site) {
  const { id, traces } = state.survey.sites[site];
  const row = el(
    'div',
    { role: 'option', title: traces ? `${id}: ${countText(traces)} traces` : id, ariaLabel: id, onclick: () => openSite(site) },
    el('span', {}, id),
    el('span', {}, `${traces ? '∿ ' : ''}${countText(picksOf(site).length)}`),
  );
  row.dataset.site = `${site}`;
  return row;
}

/** The list of shots or stations, one of whose gathers is open in every view. */
export function gatherList() {
  const firstRow = () => Math.max(0, Math.floor(listed().indexOf(state.site) / MOST_ROWS) * MOST_ROWS);
  const kinds = region(
    () => [state.listsShots],
    () => [
      ...segments(
        [
          [true, 'Shots'],
          [false, 'Stations'],
        ],
        state.listsShots,
        (listsShots) => update({ listsShots }),
      ).children,
    ],
    el('div', { className: 'segments' }),
  );
  const rows = region(
    () => [listed(), firstRow()],
    () => {
      const shown = listed().slice(firstRow(), firstRow() + MOST_ROWS);
      const rest = listed().length - shown.length;
      return [
        ...shown.map(rowOf),
        (rest > 0 || shown.length === 0) && el('div', { className: 'heading' }, muted(rest > 0 ? `${countText(rest)} more: search` : 'None')),
      ];
    },
    el('div', { role: 'listbox', ariaLabel: 'Sites' }),
  );
  const mark = memo(
    () => [listed(), state.site],
    () => {
      for (const row of /** @type {NodeListOf<HTMLElement>} */ (rows.element.querySelectorAll('[role=option]'))) {
        row.ariaSelected = `${row.dataset.site === `${state.site}`}`;
      }
      rows.element.querySelector('[aria-selected=true]')?.scrollIntoView({ block: 'nearest' });
    },
  );
  byId('gathers').append(kinds.element, search, el('div', { className: 'heading' }, el('span', {}, 'Gather'), el('span', {}, 'Picks')), rows.element);
  return () => {
    kinds.render();
    rows.render();
    mark();
  };
}
