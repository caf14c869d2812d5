import { button, row } from '../core/controls.js';
import { el } from '../core/dom.js';
import { state } from '../core/state.js';
import { traceMarker } from '../plot/marks.js';

/**
 * A phase's name behind its marker.
 * @param {number} phase
 */
export function phaseChip(phase) {
  const { name, colour } = state.survey.phases[phase];
  const canvas = el('canvas', { width: 24, height: 24 });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  pen.fillStyle = colour;
  traceMarker(pen, phase, 12, 12, 9);
  pen.fill();
  return el('span', { className: 'chip' }, canvas, name);
}

/**
 * A button for each phase, with its key.
 * @param {(phase: number) => unknown} choose
 * @param {number} pressed
 */
export function phaseButtons(choose, pressed = -1) {
  return row(
    ...state.survey.phases.map(({ name }, phase) => {
      const control = button(phaseChip(phase), () => choose(phase), { ariaLabel: name, ariaPressed: `${phase === pressed}` });
      control.append(phase < 10 ? el('small', {}, `${phase}`) : '');
      return control;
    }),
  );
}

/**
 * The name to send for a phase; null for unlabelled.
 * @param {number} phase
 */
export const phaseName = (phase) => (phase ? state.survey.phases[phase].name : null);
