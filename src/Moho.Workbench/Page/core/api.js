import { redraw } from './state.js';

/**
 * The page's files are served under the run's token, so an address relative to them carries it.
 * @param {string} route
 */
export const addressOf = (route) => new URL(`../api/${route}`, import.meta.url);

export class Unreachable extends Error {}

/**
 * @param {string} route
 * @param {object} request
 * @param {RequestInit} more
 */
export async function post(route, request = {}, more = {}) {
  const response = await fetch(addressOf(route), { method: 'POST', body: JSON.stringify(request), ...more }).catch(() => null);
  if (!response || response.status === 401) {
    throw new Unreachable('The workbench has stopped, so that was not done.');
  }
  if (!response.ok) {
    throw new Error(await response.text());
  }
  return response;
}

/**
 * Calls a route. A binary answer is a length, that much JSON, and then 16-bit samples, which become `data`.
 * @param {Parameters<typeof post>} call
 * @returns {Promise<any>}
 */
export async function ask(...call) {
  const response = await post(...call);
  if (response.headers.get('Content-Type') !== 'application/octet-stream') {
    return response.json();
  }
  const bytes = await response.arrayBuffer();
  const length = new DataView(bytes).getInt32(0, true);
  return { ...JSON.parse(new TextDecoder().decode(new Uint8Array(bytes, 4, length))), data: new Int16Array(bytes, 4 + length) };
}

/** @param {unknown} error */
export const messageOf = (error) => (error instanceof Error ? error.message : `${error}`);

/**
 * An answer from the server that follows its question. One request is under way at a time, and questions asked
 * meanwhile are skipped for the newest, so a drag never builds a queue.
 * @template T
 */
export class Remote {
  /** @type {T | null} */
  value = null;
  error = '';
  #wanted = 'null';
  #answered = 'null';
  /** @type {AbortController | null} */
  #running = null;

  /**
   * @param {string} route
   * @param {{ isSlow?: boolean }} options A slow request is cancelled when the question changes.
   */
  constructor(route, { isSlow = false } = {}) {
    this.route = route;
    this.isSlow = isSlow;
  }

  get isStale() {
    return this.#wanted !== this.#answered;
  }

  /** @param {object | null} request Null drops the answer. */
  follow(request) {
    const question = JSON.stringify(request);
    if (question !== this.#wanted && (this.isSlow || !request)) {
      this.#running?.abort();
    }
    this.#wanted = question;
    if (!request) {
      Object.assign(this, { value: null, error: '' });
      this.#answered = question;
    } else if (this.isStale && !this.#running) {
      this.#fetch();
    }
  }

  async #fetch() {
    const question = this.#wanted;
    const { signal } = (this.#running = new AbortController());
    const outcome = await ask(this.route, JSON.parse(question), { signal }).then(
      (value) => ({ value, error: '' }),
      (error) => ({ value: null, error: messageOf(error) }),
    );
    if (!signal.aborted) {
      Object.assign(this, outcome);
      this.#answered = question;
    }
    this.#running = null;
    redraw();
  }
}
