import { Unreachable, ask, messageOf } from './api.js';
import { byId } from './dom.js';
import { state, update } from './state.js';

const IDLE_POLL_MS = 2000;
const BUSY_POLL_MS = 200;

// Browsers refuse to keep a larger request alive once its tab has closed.
const KEEPALIVE_BYTES = 60000;

let queue = Promise.resolve();
let toastTimer = 0;
let pollTimer = 0;

/**
 * @param {string} message
 * @param {boolean} isError
 */
export function toast(message, isError = false) {
  const box = Object.assign(byId('toast'), { textContent: message, className: isError ? 'error' : '' });
  box.onclick = () => box.replaceChildren();
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => box.replaceChildren(), isError ? 9000 : 3000);
}

/**
 * Sends a change to the server, which saves it before it answers. Changes go one at a time, in order.
 * @param {string} route
 * @param {object} request
 * @returns {Promise<boolean>} Whether it was done.
 */
export function edit(route, request = {}) {
  const picksSeen = state.survey.picks;
  update({ pendingEdits: state.pendingEdits + 1 });
  const outcome = queue.then(async () => {
    try {
      if ('picks' in request && state.survey.picks.time.length !== picksSeen.time.length) {
        throw new Error('The picks changed meanwhile. Select them again.');
      }
      const body = { ...request, revision: state.status.revision };
      const { status, message } = await ask(route, body, { keepalive: JSON.stringify(body).length < KEEPALIVE_BYTES });
      await adopt(status);
      if (message) {
        toast(message);
      }
      return true;
    } catch (error) {
      toast(messageOf(error), true);
      await refresh();
      return false;
    } finally {
      update({ pendingEdits: state.pendingEdits - 1 });
    }
  });
  queue = outcome.then(() => {});
  return outcome;
}

/** Learns of edits from other tabs, of files changed on disk and of a job's progress. */
export async function refresh() {
  try {
    await adopt(await ask('status'));
  } catch (error) {
    if (error instanceof Unreachable) {
      update({ isConnected: false });
    } else {
      toast(messageOf(error), true);
    }
    pollIn(IDLE_POLL_MS);
  }
}

/** @param {number} delayMs */
function pollIn(delayMs) {
  clearTimeout(pollTimer);
  pollTimer = setTimeout(() => {
    queue = queue.then(refresh);
  }, delayMs);
}

/** @param {Status} status */
async function adopt(status) {
  if (status.surveyVersion !== state.status.surveyVersion) {
    /** @type {Survey} */
    const survey = await ask('survey');
    const keepsIndices = survey.picks.time.length === state.survey.picks?.time.length;
    update({
      survey,
      selection: keepsIndices ? state.selection : new Set(),
      site: state.site < survey.sites.length ? state.site : -1,
      line: state.line < survey.lines.length ? state.line : 0,
    });
  }
  if (!state.isConnected || JSON.stringify(status) !== JSON.stringify(state.status)) {
    update({ status, isConnected: true });
  }
  pollIn(status.job?.state === 'running' ? BUSY_POLL_MS : IDLE_POLL_MS);
}

addEventListener('beforeunload', (event) => {
  if (state.pendingEdits > 1) {
    event.preventDefault();
  }
});
