import { inline, menu, numberField, slider } from '../core/controls.js';
import { el, region } from '../core/dom.js';
import { state, update } from '../core/state.js';
import { units } from '../core/units.js';

/** The reduction velocity, which all the views share, as a box and a slider. */
export function reductionControl() {
  const { factor, velocity } = units();
  const change = (/** @type {Maybe} */ value) => update({ reduction: value && value >= 0.05 ? value : 0 });
  const box = region(
    () => [state.reduction],
    () => [numberField('Reduce', state.reduction || null, change, { unit: velocity, factor, min: 0, max: 100, blank: 'none' })],
    inline(),
  );
  const bar = slider('Reduction slider', state.reduction, { min: 0, max: state.survey.isNearSurface ? 5 : 10 }, change);
  return {
    element: el('div', { className: 'row' }, box.element, bar),
    render() {
      box.render();
      bar.valueAsNumber = state.reduction;
    },
  };
}

/** Chooses the profile, where there is more than one. */
export function lineMenu() {
  const { lines } = state.survey;
  return (
    lines.length > 1 &&
    menu(
      'Profile',
      lines.map(({ name }, i) => [i, name]),
      state.line,
      (line) => update({ line }),
    )
  );
}
