import { button, caution, checkbox, facts, menu, muted, row, section } from '../core/controls.js';
import { el } from '../core/dom.js';
import { edit } from '../core/session.js';
import { set, state, update } from '../core/state.js';
import { timeText } from '../core/units.js';
import { model, picksOnLine, scene, settings, tomogram } from './model-state.js';
import { chiText } from './panels.js';

/** @param {Job['kind']} kind */
const run = (kind) => edit('run', { line: state.line, kind, frees: settings.frees, fitsGravity: settings.fitsGravity });

/** @param {string} label */
const discard = (label) => button(label, () => edit('discard'));

/** @param {Job} job */
async function accept({ kind }) {
  if (await edit('accept')) {
    set(settings, { showsTomogram: kind === 'tomography' });
  }
}

function offer() {
  const grid = tomogram.value;
  return (
    picksOnLine().length > 0 &&
    section(
      'Fit automatically',
      model() &&
        menu(
          'Move',
          [
            ['marked', 'free nodes □'],
            ['depths', 'all depths'],
            ['velocities', 'all velocities'],
            ['both', 'everything'],
          ],
          settings.frees,
          (frees) => set(settings, { frees }),
        ),
      scene.value?.gravity && checkbox('Fit the gravity too', settings.fitsGravity, (fitsGravity) => set(settings, { fitsGravity })),
      row(
        button('Invert', () => run('inversion'), { disabled: !model(), title: "Fit the model's nodes to the picks" }),
        button('Tomography', () => run('tomography'), { title: 'Fit a smooth grid to the refractions' }),
      ),
      scene.value?.hasTomogram && checkbox('Show the tomogram', settings.showsTomogram, (showsTomogram) => set(settings, { showsTomogram })),
      grid && muted(`Tomogram: rms ${timeText(grid.rms ?? NaN)}, χ² ${chiText(grid.chi2)}. It is blank where fewer than three rays pass.`),
    )
  );
}

/** @param {Job} job */
function report(job) {
  if (job.line !== state.line) {
    return [button(`Go to profile ${state.survey.lines[job.line]?.name}`, () => update({ line: job.line }))];
  }
  if (job.state === 'running') {
    return [el('progress', job.fraction === null ? {} : { value: job.fraction }), muted(job.stage), row(discard('Cancel'))];
  }
  return job.state === 'failed'
    ? [...job.notes.map(caution), row(discard('Dismiss'))]
    : [
        facts(job.facts),
        row(
          button('Accept', () => accept(job), { className: 'primary' }),
          discard('Discard'),
        ),
        muted(
          job.kind === 'inversion'
            ? 'Dashed lines are the model as it was, and bars are standard errors.'
            : 'It is blank where fewer than three rays pass.',
        ),
        ...job.notes.map(caution),
      ];
}

/** Starts an inversion or tomography, shows its progress, and asks what to do with the result. */
export function jobPanel() {
  const { job } = state.status;
  return [job ? section(job.kind === 'inversion' ? 'Inversion' : 'Tomography', ...report(job)) : offer()];
}
