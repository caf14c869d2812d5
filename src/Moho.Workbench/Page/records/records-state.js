import { Remote } from '../core/api.js';
import { memo } from '../core/dom.js';
import { state } from '../core/state.js';
import { reductionAt } from '../core/units.js';
import { otherEnd, picksOf } from '../picks/picks.js';

export const settings = {
  tool: 'pick',
  snap: 'onset',
  style: 'auto',
  /** The gain, as a power of ten. */
  loudness: 0,
  isTimeDown: false,
  showsReciprocals: true,
  showsModel: true,
  showsSynthetics: false,
  syntheticHz: /** @type {Maybe} */ (null),
  /** The trace and time that the keys work on. */
  cursor: /** @type {{ trace: number, time: number } | null} */ (null),
};

/** What the server does to the traces. It picks on what is shown. */
export const processing = {
  channel: /** @type {string | null} */ (null),
  lowHz: /** @type {Maybe} */ (null),
  highHz: /** @type {Maybe} */ (null),
  agcS: /** @type {Maybe} */ (null),
};

/** @type {Remote<Section>} */
export const recorded = new Remote('section');

/** @type {Remote<Section>} */
export const synthetic = new Remote('synthetic', { isSlow: true });

/** @type {Remote<Overlay>} */
export const overlay = new Remote('overlay', { isSlow: true });

export const hasTraces = () => state.survey.sites[state.site]?.traces > 0;

/** The open site's traces; null while another's are still held. */
export const section = () => (recorded.value?.site === state.site ? recorded.value : null);

/** @param {number} offset */
export const shiftAt = (offset) => (section()?.hasOffsets === false ? 0 : reductionAt(offset));

/**
 * The picks that lie on a section's traces, each with its trace.
 * @param {() => Section | null} source
 */
export const pickTraces = (source) =>
  memo(
    () => [source(), state.survey],
    () => {
      const traces = new Map(source()?.other.map((site, trace) => [site, trace]));
      const pairs = picksOf(state.site).map((pick) => /** @type {[number, number]} */ ([pick, traces.get(otherEnd(pick, state.site)) ?? -1]));
      return new Map(pairs.filter(([, trace]) => trace >= 0));
    },
  );
