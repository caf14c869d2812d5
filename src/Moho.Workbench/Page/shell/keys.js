import { button, facts } from '../core/controls.js';
import { el } from '../core/dom.js';

/** @param {KeyboardEvent} event */
function nameOf({ key, ctrlKey, metaKey, shiftKey }) {
  const plain = key.length === 1 ? key.toLowerCase() : key;
  return ctrlKey || metaKey ? `Ctrl+${shiftKey ? 'Shift+' : ''}${plain}` : plain;
}

/**
 * Runs the first binding that takes a key; one that returns false passes it on.
 * @param {() => Binding[]} bindings
 */
export function listenForKeys(bindings) {
  addEventListener('keydown', (event) => {
    const target = /** @type {HTMLElement} */ (event.target);
    const isTyping =
      target.matches('input:not([type=checkbox], [type=range])') || (target.matches('select, [type=range]') && event.key.startsWith('Arrow'));
    const isPressing = target.matches('button:focus-visible, [type=checkbox]') && [' ', 'Enter'].includes(event.key);
    if (isTyping && ['Escape', 'Enter'].includes(event.key)) {
      target.blur();
    } else if (!isTyping && !isPressing && !event.altKey && !document.querySelector('dialog[open]')) {
      if (bindings().some(({ matches, run }) => matches?.includes(nameOf(event)) && run?.(event) !== false)) {
        event.preventDefault();
      }
    }
  });

  // A clicked control lets go of the keyboard, or Space and the arrows would work it again.
  addEventListener('click', ({ target, detail }) => {
    if (detail > 0 && target instanceof Element) {
      /** @type {HTMLElement | null} */ (target.closest('button, [type=range], [type=checkbox]'))?.blur();
    }
  });
}

/**
 * Lists every key, and returns what shows the list.
 * @param {[string, Binding[]][]} groups
 */
export function keyList(groups) {
  const sections = groups.map(([title, bindings]) =>
    el('section', {}, el('h2', {}, title), facts(bindings.map(({ keys, does }) => [el('kbd', {}, keys), does]))),
  );
  /** @type {HTMLDialogElement} */
  const dialog = el(
    'dialog',
    { ariaLabel: 'Keys' },
    el('div', { className: 'columns' }, ...sections),
    button('Close', () => dialog.close()),
  );
  document.body.append(dialog);
  return () => dialog.showModal();
}
