import { el } from './dom.js';

/**
 * @param {Child} label
 * @param {() => unknown} action
 * @param {Partial<HTMLButtonElement>} more
 */
export const button = (label, action, more = {}) => el('button', { type: 'button', onclick: action, ...more }, label);

/** @param {...Child} children */
export const row = (...children) => el('div', { className: 'row' }, ...children);

/** @param {string} text */
export const muted = (text) => el('p', { className: 'muted' }, text);

/** @param {string} text */
export const caution = (text) => el('p', { className: 'caution' }, text);

/**
 * @param {string} title
 * @param {...Child} children
 */
export const section = (title, ...children) => el('section', { ariaLabel: title }, el('h2', {}, title), ...children);

/** @param {[Child, Child][]} pairs */
export const facts = (pairs) => el('dl', {}, ...pairs.flatMap(([name, value]) => [el('dt', {}, name), el('dd', {}, value)]));

/**
 * @param {string[]} headings
 * @param {{ cells: Child[], isChosen?: boolean, choose?: () => void }[]} rows
 */
export function table(headings, rows) {
  const body = rows.map(({ cells, isChosen, choose }) =>
    el('tr', choose ? { ariaSelected: `${Boolean(isChosen)}`, onclick: choose } : {}, ...cells.map((cell) => el('td', {}, cell))),
  );
  return el('table', {}, el('thead', {}, el('tr', {}, ...headings.map((heading) => el('th', {}, heading)))), el('tbody', {}, ...body));
}

/**
 * A box for a number, which is shown multiplied by `factor`. An optional one gives null when emptied.
 * @param {string} label
 * @param {Maybe} value
 * @param {(value: Maybe) => unknown} change
 * @param {{ unit?: string, factor?: number, min?: number, max?: number, blank?: string }} options `blank` makes it optional, and says what empty means.
 */
export function numberField(label, value, change, { unit = '', factor = 1, min = -1e9, max = 1e9, blank } = {}) {
  const input = el('input', {
    type: 'number',
    step: 'any',
    min: `${min * factor}`,
    max: `${max * factor}`,
    required: blank === undefined,
    placeholder: blank ?? '',
    ariaLabel: label,
    value: value === null ? '' : `${Number((value * factor).toPrecision(6))}`,
    onchange: () => input.reportValidity() && change(input.value === '' ? null : input.valueAsNumber / factor),
  });
  return el('label', {}, el('span', {}, label), input, el('span', { className: 'unit' }, unit));
}

/**
 * @param {string} label
 * @param {string} value
 * @param {(value: string) => unknown} change
 */
export function textField(label, value, change) {
  const input = el('input', { type: 'text', value, maxLength: 40, onchange: () => input.value.trim() && change(input.value.trim()) });
  return el('label', {}, el('span', {}, label), input);
}

/**
 * @param {string} label
 * @param {number} value
 * @param {Span} span
 * @param {(value: number) => unknown} change
 */
export function slider(label, value, { min, max }, change) {
  const input = el('input', {
    type: 'range',
    ariaLabel: label,
    min: `${min}`,
    max: `${max}`,
    step: `${(max - min) / 100}`,
    oninput: () => change(input.valueAsNumber),
  });
  input.valueAsNumber = value;
  return input;
}

/**
 * @param {string} label
 * @param {boolean} checked
 * @param {(checked: boolean) => unknown} change
 */
export function checkbox(label, checked, change) {
  const input = el('input', { type: 'checkbox', checked, onchange: () => change(input.checked) });
  return el('label', { className: 'check' }, input, label);
}

/**
 * @template T
 * @param {string} label
 * @param {[T, string][]} choices
 * @param {T} value
 * @param {(value: T) => unknown} change
 */
export function menu(label, choices, value, change) {
  const options = choices.map(([choice, name]) => el('option', { selected: choice === value }, name));
  const select = el('select', { ariaLabel: label, onchange: () => change(choices[select.selectedIndex][0]) }, ...options);
  return el('label', {}, el('span', {}, label), select);
}

/**
 * Buttons of which one is pressed.
 * @template T
 * @param {[T, string][]} choices
 * @param {T} value
 * @param {(value: T) => unknown} change
 */
export const segments = (choices, value, change) =>
  el(
    'div',
    { className: 'segments' },
    ...choices.map(([choice, name]) => button(name, () => change(choice), { ariaPressed: `${choice === value}` })),
  );

/**
 * What a view shows when it has nothing to draw.
 * @param {string} title
 * @param {string} advice
 * @param {...Child} actions
 */
export const emptyState = (title, advice, ...actions) => [el('h2', {}, title), el('p', {}, advice), row(...actions)];

/**
 * The frame that every view shares.
 * @param {{ tools: Child[], stage: Child[], side: Child[], isAcross?: boolean }} parts
 */
export const viewFrame = ({ tools, stage, side, isAcross }) =>
  el(
    'div',
    { className: 'view' },
    el('div', { className: 'tools' }, ...tools),
    el('div', { className: isAcross ? 'stage across' : 'stage' }, ...stage),
    el('aside', { className: 'side' }, ...side),
  );

/** A holder whose children lay out as if they were its parent's. */
export function inline() {
  const element = el('div');
  element.style.display = 'contents';
  return element;
}
