/**
 * The span of some values, widened by a fraction at each end. It always has some width.
 * @param {Iterable<Maybe>} values
 * @param {number} margin
 * @returns {Span}
 */
export function spanOf(values, margin = 0.04) {
  let min = Infinity;
  let max = -Infinity;
  for (const value of values) {
    if (value !== null && Number.isFinite(value)) {
      min = Math.min(min, value);
      max = Math.max(max, value);
    }
  }
  if (min > max) {
    return { min: 0, max: 1 };
  }
  const room = max > min ? margin * (max - min) : Math.abs(min) * 0.1 || 1;
  return { min: min - room, max: max + room };
}

/**
 * Round values across a span, about this many.
 * @param {Span} span
 * @param {number} count
 * @param {AxisTitle} axis
 */
export function ticksOf({ min, max }, count, { factor, names }) {
  const rough = ((max - min) * factor) / Math.max(count, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = Math.max(names ? 1 : 0, power * ([1, 2, 5].find((multiple) => rough / power < 1.45 * multiple) ?? 10));
  const decimals = Math.min(12, Math.max(0, -Math.floor(Math.log10(step) + 1e-9)));
  const ticks = [];
  for (let i = Math.ceil((min * factor) / step); i * step <= max * factor && ticks.length < 200; i++) {
    ticks.push({ value: (i * step) / factor, text: names ? (names(i * step) ?? '') : (i * step).toFixed(decimals).replace('-', '−') });
  }
  return ticks;
}

/**
 * Scales a span about a value, within what doubles can tell apart.
 * @param {Span} span
 * @param {number} about
 * @param {number} scale
 */
export function zoom(span, about, scale) {
  const width = (span.max - span.min) * scale;
  if (width > 1e-6 && width < 1e6) {
    Object.assign(span, { min: about + (span.min - about) * scale, max: about + (span.max - about) * scale });
  }
}

/**
 * The index of the last of some rising values that is at or below this one, or 0.
 * @param {ArrayLike<number>} values
 * @param {number} value
 */
export function indexBelow(values, value) {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (values[middle] <= value) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  return low;
}

/**
 * Where a drawn polyline stands at x.
 * @param {number[]} xs
 * @param {number[]} ys
 * @param {number} x
 */
export function heightAt(xs, ys, x) {
  const i = indexBelow(xs, x);
  return x <= xs[0] || i === xs.length - 1 ? ys[i] : ys[i] + ((ys[i + 1] - ys[i]) * (x - xs[i])) / (xs[i + 1] - xs[i]);
}
