import { memo } from '../core/dom.js';
import { state, update } from '../core/state.js';
import { lengthText, reductionAt, timeText } from '../core/units.js';

const indexed = memo(
  () => [state.survey],
  () => {
    const { picks, sites } = state.survey;
    /** @type {number[][]} */
    const bySite = sites.map(() => []);
    picks.shot.forEach((shot, pick) => {
      bySite[shot].push(pick);
      if (picks.station[pick] !== shot) {
        bySite[picks.station[pick]].push(pick);
      }
    });
    return { all: [...picks.shot.keys()], bySite };
  },
);

export const allPicks = () => indexed().all;

/** @param {number} site */
export const picksOf = (site) => indexed().bySite[site] ?? [];

/**
 * The end of a pick that is not this site.
 * @param {number} pick
 * @param {number} site
 */
export const otherEnd = (pick, site) => (state.survey.picks.shot[pick] === site ? state.survey.picks.station[pick] : state.survey.picks.shot[pick]);

/** @param {number} pick */
export const reducedTime = (pick) => state.survey.picks.time[pick] - reductionAt(state.survey.picks.range[pick]);

/** @param {number} site */
export const siteTitle = (site) => `${state.survey.sites[site].isShot ? 'Shot' : 'Station'} ${state.survey.sites[site].id}`;

/** @param {number} pick */
export function describePick(pick) {
  const { picks, sites, phases } = state.survey;
  const error = picks.error[pick];
  return [
    `${sites[picks.shot[pick]].id} → ${sites[picks.station[pick]].id}`,
    phases[picks.phase[pick]].name,
    lengthText(picks.range[pick]),
    timeText(picks.time[pick]) + (error ? ` ± ${timeText(error)}` : ''),
    ...(picks.used[pick] ? [] : ['left out']),
  ].join('  ·  ');
}

/**
 * Selects picks in every view. Shift adds to the selection, and Alt takes from it.
 * @param {number[]} picks
 * @param {{ shift?: boolean, alt?: boolean }} held
 */
export function select(picks, { shift, alt } = {}) {
  const selection = new Set(shift || alt ? state.selection : []);
  picks.forEach((pick) => selection[alt ? 'delete' : 'add'](pick));
  update({ selection });
}
