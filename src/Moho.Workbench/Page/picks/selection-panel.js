import { Remote } from '../core/api.js';
import { button, facts, muted, numberField, row, section, textField } from '../core/controls.js';
import { region } from '../core/dom.js';
import { edit } from '../core/session.js';
import { state, update } from '../core/state.js';
import { counted, units } from '../core/units.js';
import { phaseButtons, phaseName } from './phases.js';
import { describePick, select } from './picks.js';

/** The line through the selected picks. @type {Remote<{ line: LineFit | null }>} */
export const selectionFit = new Remote('line');

/**
 * @param {string} route
 * @param {object} more
 */
const editSelected = (route, more = {}) => state.selection.size > 0 && edit(route, { picks: [...state.selection], ...more });

/** @param {number} phase */
const label = (phase) => editSelected('label', { phase: phaseName(phase) });
const anyUsed = () => [...state.selection].some((pick) => state.survey.picks.used[pick]);
const toggleUse = () => editSelected('use', { isUsed: !anyUsed() });

/** @type {Binding[]} */
export const selectionBindings = [
  {
    keys: '0 – 9',
    does: 'Give the selection a phase; in Records, choose the phase to pick',
    matches: [...'0123456789'],
    run: ({ key }) => Number(key) < state.survey.phases.length && (state.view === 'Records' ? update({ phase: Number(key) }) : label(Number(key))),
  },
  { keys: 'X', does: 'Leave the selected picks out, or use them again', matches: ['x'], run: toggleUse },
  { keys: 'Delete', does: 'Delete the selected picks', matches: ['Delete', 'Backspace'], run: () => editSelected('delete') },
  { keys: 'Shift or Alt + lasso', does: 'Add to the selection, or take from it' },
];

/** @param {number[]} chosen */
function controls(chosen) {
  const { picks } = state.survey;
  const { factor, time, velocity } = units();
  const line = selectionFit.value?.line;
  const shared = (/** @type {Maybe[]} */ values) => (chosen.every((pick) => values[pick] === values[chosen[0]]) ? values[chosen[0]] : null);
  return [
    muted(chosen.length === 1 ? describePick(chosen[0]) : `${counted(chosen.length, 'pick')} selected`),
    phaseButtons(label, shared(picks.phase) ?? -1),
    textField('New phase', '', (phase) => editSelected('label', { phase })),
    numberField('Uncertainty', shared(picks.error), (errorS) => editSelected('uncertainty', { errorS }), {
      unit: time,
      factor,
      min: 1e-6,
      max: 100,
      blank: '–',
    }),
    row(
      button(anyUsed() ? 'Leave out' : 'Use again', toggleUse),
      button('Delete', () => editSelected('delete')),
      button('Deselect', () => select([])),
    ),
    line &&
      facts([
        ['Apparent velocity', `${line.velocity} ${velocity}`],
        ['Intercept', `${line.intercept} ${time}`],
        ['Scatter', line.scatter && `${line.scatter} ${time}`],
      ]),
  ];
}

/** @param {string} advice Shown while nothing is selected; empty hides the panel then. */
export function selectionPanel(advice = '') {
  const { element, render } = region(
    () => [state.selection, state.survey, selectionFit.value],
    () => [state.selection.size > 0 ? section('Selection', ...controls([...state.selection])) : advice && section('Selection', muted(advice))],
  );
  return {
    element,
    render() {
      selectionFit.follow(state.selection.size > 1 ? { picks: [...state.selection], version: state.status.surveyVersion } : null);
      render();
    },
  };
}
