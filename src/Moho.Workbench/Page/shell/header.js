import { addressOf, messageOf, post } from '../core/api.js';
import { button } from '../core/controls.js';
import { byId, el, region } from '../core/dom.js';
import { edit, toast } from '../core/session.js';
import { state, update } from '../core/state.js';

/**
 * @param {View} view
 * @param {string} format
 */
async function exportFigure(view, format) {
  try {
    const response = await post('figure', {
      view: view.title.toLowerCase(),
      format,
      site: state.site,
      line: state.line,
      reductionKmS: state.reduction,
      ...view.figure(),
    });
    const link = el('a', { href: URL.createObjectURL(await response.blob()), download: `${view.title.toLowerCase()}.${format}` });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  } catch (error) {
    toast(messageOf(error), true);
  }
}

/** @param {() => View} current */
function exportMenu(current) {
  const formats = ['png', 'svg', 'pdf'].map((format) => el('option', { value: format }, format.toUpperCase()));
  const select = el('select', { ariaLabel: 'Export figure' }, el('option', { hidden: true }, 'Export figure'), ...formats);
  select.onchange = () => {
    exportFigure(current(), select.value);
    select.selectedIndex = 0;
    select.blur();
  };
  return select;
}

function savingText() {
  const { savedIn } = state.status;
  return !state.isConnected ? '' : state.pendingEdits > 0 ? 'Saving…' : savedIn ? `Saved in ${savedIn}` : '';
}

/**
 * @param {View[]} views
 * @param {() => View} current
 * @param {() => void} showKeys
 */
export function header(views, current, showKeys) {
  const tabs = views.map(({ title }) => button(title, () => update({ view: title }), { role: 'tab' }));
  const saving = el('span', { id: 'saving' });
  const undo = button('Undo', () => edit('undo'));
  const redo = button('Redo', () => edit('redo'));
  const writeBack = button('', () => edit('publish'), { title: 'The old files are kept in moho-backups' });
  byId('header').append(
    el('h1', {}, 'Moho'),
    el('div', { role: 'tablist' }, ...tabs),
    el('div', { className: 'name' }, state.survey.name, saving),
    writeBack,
    undo,
    redo,
    exportMenu(current),
    button('Report', () => open(addressOf('report'), '_blank', 'noopener'), { title: 'Interpret the picks as they stand, in a new tab' }),
    button('Keys', showKeys),
  );
  document.title = `${state.survey.name} – Moho`;
  return () => {
    const { status } = state;
    tabs.forEach((tab, i) => Object.assign(tab, { ariaSelected: `${views[i] === current()}` }));
    saving.textContent = savingText();
    Object.assign(undo, { disabled: !status.undo, title: `Undo ${status.undo ?? ''}` });
    Object.assign(redo, { disabled: !status.redo, title: `Redo ${status.redo ?? ''}` });
    Object.assign(writeBack, { hidden: !status.writeBack || status.conflicts.length > 0, textContent: `Write to ${status.writeBack}` });
  };
}

/** Says when the server has gone, or when a file has changed behind its back. */
export function banner() {
  return region(
    () => [state.isConnected, state.status.conflicts.join()],
    () => {
      const { conflicts } = state.status;
      if (!state.isConnected) {
        return ['The workbench has stopped. Every finished edit is saved. Run moho open again, and use the address that it prints.'];
      }
      return conflicts.length === 0
        ? []
        : [
            `${conflicts.join(' and ')} changed on disk. Nothing there is overwritten until you choose, and the version you drop goes to moho-backups.`,
            button('Load from disk', () => edit('reload')),
            button('Keep mine', () => edit('keep')),
          ];
    },
    byId('banner'),
  ).render;
}
