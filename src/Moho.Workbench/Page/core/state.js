/** What the views share. The server owns the survey and the models; the rest is how they are being looked at. */
export const state = {
  status: /** @type {Status} */ ({}),
  survey: /** @type {Survey} */ ({}),
  isConnected: true,
  pendingEdits: 0,
  view: 'Survey',
  /** The site whose gather is open, or -1. */
  site: -1,
  listsShots: true,
  line: 0,
  /** The phase that new picks are given. */
  phase: 0,
  /** In km/s; 0 for none. */
  reduction: 0,
  selection: /** @type {Set<number>} */ (new Set()),
};

let render = () => {};
let isScheduled = false;

/** @param {() => void} renderer */
export function renderWith(renderer) {
  render = renderer;
  redraw();
}

/** Renders the page at the next frame. */
export function redraw() {
  if (!isScheduled) {
    isScheduled = true;
    requestAnimationFrame(() => {
      isScheduled = false;
      render();
    });
  }
}

/**
 * Changes a view's own settings.
 * @template {object} T
 * @param {T} target
 * @param {Partial<T>} change
 */
export function set(target, change) {
  Object.assign(target, change);
  redraw();
}

/** @param {Partial<typeof state>} change */
export const update = (change) => set(state, change);

/**
 * Opens a site's gather, and turns to a profile that passes it.
 * @param {number} site
 */
export function openSite(site) {
  const { lines, sites } = state.survey;
  const passing = lines[state.line]?.x[site] === null ? lines.findIndex((line) => line.x[site] !== null) : -1;
  update({ site, listsShots: sites[site].isShot, line: passing < 0 ? state.line : passing });
}
