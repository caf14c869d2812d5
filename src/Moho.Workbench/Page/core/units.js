import { state } from './state.js';

/** Near-surface surveys are shown in metres and milliseconds. */
export const units = () =>
  state.survey.isNearSurface ? { factor: 1000, length: 'm', time: 'ms', velocity: 'm/s' } : { factor: 1, length: 'km', time: 's', velocity: 'km/s' };

/** @param {number} km */
export const lengthText = (km) => `${(km * units().factor).toFixed(2)} ${units().length}`;

/** @param {number} seconds */
export const timeDigits = (seconds) => (seconds * units().factor).toFixed(state.survey.isNearSurface ? 2 : 3);

/** @param {number} seconds */
export const timeText = (seconds) => `${timeDigits(seconds)} ${units().time}`;

/** @param {number} kmS */
export const velocityDigits = (kmS) => (kmS * units().factor).toFixed(state.survey.isNearSurface ? 0 : 2);

/** @param {number} count */
export const countText = (count) => count.toLocaleString('en-GB');

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${countText(count)} ${noun}${count === 1 ? '' : 's'}`;

/** @param {string} name */
export const lengthAxis = (name) => ({ label: `${name} (${units().length})`, factor: units().factor });

/** @param {string} name */
export const timeAxis = (name) => ({ label: `${name} (${units().time})`, factor: units().factor });

export const reducedAxis = () => timeAxis(state.reduction ? `Time − range / ${velocityDigits(state.reduction)}` : 'Time');

/**
 * How far the display shifts a time at this offset.
 * @param {number} offsetKm
 */
export const reductionAt = (offsetKm) => (state.reduction ? Math.abs(offsetKm) / state.reduction : 0);
