import { button, caution, menu, muted, numberField, row, section, table, textField } from '../core/controls.js';
import { el, memo } from '../core/dom.js';
import { set, state } from '../core/state.js';
import { countText, counted, timeDigits, timeText, units } from '../core/units.js';
import { phaseChip } from '../picks/phases.js';
import { siteTitle } from '../picks/picks.js';
import { layerName } from './depth-plot.js';
import { isVelocity, removeNode } from './handles.js';
import { changeModel, isLocked, lineOf, misfit, model, picksOnLine, scene, settings, startModel, tomogram } from './model-state.js';

/** @param {Maybe | undefined} chi2 */
export const chiText = (chi2) => (typeof chi2 === 'number' ? chi2.toFixed(chi2 < 100 ? 2 : 0) : '–');

/**
 * @param {string} title
 * @param {string} name For a screen reader.
 * @param {Misfit | undefined} fit
 * @param {boolean} isStale
 */
const score = (title, name, fit, isStale) =>
  el(
    'div',
    { className: isStale ? 'score stale' : 'score' },
    el('div', { className: 'muted' }, title),
    el('output', { ariaLabel: name, ariaLive: 'off' }, `χ² ${chiText(fit?.chi2)}`),
    el('div', { className: 'muted' }, typeof fit?.rms === 'number' ? `rms ${timeText(fit.rms)}` : 'no rays'),
    el(
      'div',
      { className: 'muted' },
      !fit ? '…' : fit.traced === fit.picks ? counted(fit.picks, 'pick') : `${countText(fit.traced)} of ${countText(fit.picks)}`,
    ),
  );

/** The whole profile's figures are greyed while they lag behind the model. */
export const isMisfitBehind = () => misfit.isSlow && (misfit.isStale || scene.isStale || settings.drag !== null);

const phaseTable = memo(
  () => [misfit.value, state.survey],
  () => {
    const rows = (misfit.value?.phases ?? []).map(({ phase, picks, traced, rms, chi2 }) => ({
      cells: [
        phaseChip(phase < state.survey.phases.length ? phase : 0),
        traced === picks ? countText(picks) : `${traced}/${picks}`,
        rms === null ? '–' : timeDigits(rms),
        chiText(chi2),
      ],
    }));
    return rows.length > 1 ? table(['Phase', 'Traced', `Rms, ${units().time}`, 'χ²'], rows) : null;
  },
);

export function fitPanel() {
  const scores = el(
    'div',
    { className: 'scores' },
    score(state.site < 0 ? 'Gather' : siteTitle(state.site), 'Misfit of the gather', scene.value?.fit?.total, false),
    score('Whole profile', 'Misfit of the profile', misfit.value?.total, isMisfitBehind()),
  );
  phaseTable()?.classList.toggle('stale', isMisfitBehind());
  return [model() && picksOnLine().length > 0 && section('Fit', scores, phaseTable())];
}

export function notesPanel() {
  const notes = [misfit.error, tomogram.error, ...(isLocked() ? [] : (misfit.value?.notes ?? []))].filter(Boolean);
  return [notes.length > 0 && section('Noticed', ...notes.map(caution))];
}

export function nodePanel() {
  const { node } = settings;
  const line = lineOf(node);
  if (!node || !line || node.node >= line.x.length || isLocked()) {
    return [];
  }
  const { factor, length, velocity } = units();
  const [x, value] = [line.x[node.node], line.value[node.node]];
  const title = { depth: 'Node of boundary', top: 'Top velocity of layer', bottom: 'Bottom velocity of layer', floating: 'Node of reflector' }[
    node.kind
  ];
  const freedom = line.freedom[node.node];
  return [
    section(
      `${title} ${node.index + 1}`,
      line.x.length > 1 && numberField('Distance', x, (to) => changeModel({ action: 'move', ...node, x: to ?? x, value }), { unit: length, factor }),
      numberField(isVelocity(node) ? 'Velocity' : 'Depth', value, (to) => changeModel({ action: 'move', ...node, x, value: to }), {
        unit: isVelocity(node) ? velocity : length,
        factor,
      }),
      menu(
        'In inversion',
        [
          ['free', 'free'],
          ['fixed', 'fixed'],
          ['follows', 'follows above'],
        ],
        freedom,
        (text) => changeModel({ action: 'freedom', ...node, text }),
      ),
      row(
        button(`Make the line ${freedom === 'follows' ? 'follow' : freedom}`, () =>
          changeModel({ action: 'freedom', ...node, node: -1, text: freedom }),
        ),
        button('Delete node', removeNode),
      ),
    ),
  ];
}

/**
 * @param {Layer} layer
 * @param {number} index
 */
function layerFields(layer, index) {
  const remove = () => {
    changeModel({ action: 'removeLayer', index });
    set(settings, { layer: -1, node: null });
  };
  return [
    textField('Name', layer.name, (text) => changeModel({ action: 'name', index, text })),
    numberField("Poisson's ratio", layer.poisson, (value) => changeModel({ action: 'poisson', index, value }), { min: 0, max: 0.5 }),
    numberField('Density', layer.density, (value) => changeModel({ action: 'density', index, value }), {
      unit: 'g/cm³',
      min: 0.001,
      max: 20,
      blank: 'from Vp',
    }),
    row(button('Delete layer', remove)),
  ];
}

export function layersPanel() {
  const layers = model()?.layers ?? [];
  const rows = layers.map((layer, i) => ({
    cells: [layerName(layer, i), layer.velocities],
    isChosen: i === settings.layer,
    choose: () => set(settings, { layer: i === settings.layer ? -1 : i }),
  }));
  const starts = row(
    picksOnLine().length > 0 && button('Time terms', () => startModel(false)),
    button('A sketch', () => startModel(true)),
  );
  const fields = !layers[settings.layer] ? [muted('Start afresh from'), starts] : layerFields(layers[settings.layer], settings.layer);
  return layers.length === 0
    ? [tomogram.value && section('Start layers from', starts)]
    : [section('Layers', table(['Layer', `Vp, ${units().velocity}`], rows), ...(isLocked() ? [] : fields))];
}
