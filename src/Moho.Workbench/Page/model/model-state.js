import { Remote } from '../core/api.js';
import { memo } from '../core/dom.js';
import { edit } from '../core/session.js';
import { state } from '../core/state.js';
import { allPicks } from '../picks/picks.js';

// Up to this many picks, the whole profile's misfit follows a drag; above it, it waits for the drop.
const LIVE_PICKS = 3000;

export const settings = {
  tool: 'depth',
  showsRays: true,
  showsAll: false,
  showsTomogram: false,
  frees: 'marked',
  fitsGravity: false,
  layer: -1,
  node: /** @type {NodeName | null} */ (null),
  /** A drag that has not been dropped, and the revision that it began at. */
  drag: /** @type {{ change: ModelChange, revision: number } | null} */ (null),
};

/** The model, with the open gather's rays and times. @type {Remote<Scene>} */
export const scene = new Remote('scene');

/** The fit of the whole profile. @type {Remote<Fit>} */
export const misfit = new Remote('misfit', { isSlow: true });

/** @type {Remote<Tomogram>} */
export const tomogram = new Remote('tomogram', { isSlow: true });

export const model = () => scene.value?.model ?? null;

export const job = () => (state.status.job?.line === state.line ? state.status.job : null);

/** The model is shown but not edited while an inversion's result awaits a decision. */
export const isLocked = () => job()?.kind === 'inversion' && job()?.state !== 'failed';

export const picksOnLine = memo(
  () => [state.survey, state.line],
  () => {
    const { picks, lines } = state.survey;
    const x = lines[state.line]?.x ?? [];
    return allPicks().filter((pick) => (x[picks.shot[pick]] ?? null) !== null && (x[picks.station[pick]] ?? null) !== null);
  },
);

/** @param {NodeName | null} name */
export const lineOf = (name) => model()?.lines.find(({ kind, index }) => kind === name?.kind && index === name.index);

/** @param {ModelChange} change */
export const changeModel = (change) => edit('model', { line: state.line, change });

/** @param {boolean} isSketch */
export const startModel = (isSketch) => edit('start', { line: state.line, isSketch });

/**
 * Asks at once, and draws nothing until the answer comes.
 * @param {ModelChange} change
 */
export function preview(change) {
  settings.drag = { change, revision: state.status.revision };
  followModel();
}

const changeLine = memo(
  () => [state.line],
  () => {
    Object.assign(settings, { layer: -1, node: null });
    [scene, misfit, tomogram].forEach((remote) => remote.follow(null));
  },
);

/** Asks the server for whatever has changed. */
export function followModel() {
  changeLine();
  const finished = job()?.state === 'done' ? job() : null;
  const kept = { line: state.line, revision: state.status.revision, job: finished?.id };
  const isLive = picksOnLine().length <= LIVE_PICKS;
  scene.follow(state.survey.lines.length > 0 ? { ...kept, site: state.site, ...settings.drag } : null);
  misfit.isSlow = !isLive;
  if (isLive || (!settings.drag && !scene.isStale)) {
    misfit.follow(model() ? { ...kept, ...settings.drag } : null);
  }
  const isProposed = finished?.kind === 'tomography';
  tomogram.follow(
    isProposed || (settings.showsTomogram && scene.value?.hasTomogram)
      ? { line: state.line, job: isProposed && finished.id, version: state.status.surveyVersion, grid: state.status.tomogramVersion }
      : null,
  );
}
