import { GREYS } from '../plot/colours.js';
import { drawRaster } from '../plot/raster.js';
import { indexBelow } from '../plot/spans.js';

/** @import { Raster } from '../plot/raster.js' */
/** @import { Plot } from '../plot/plot.js' */

// Traces closer than this are shown as an image, since wiggles would merge.
const LEAST_WIGGLE_PX = 4;

// Of the 32,767 counts of a trace's peak. Anything quieter is mostly rounding, and is not blown up.
const QUIETEST = 10;

/** @type {WeakMap<Section, { starts: number[], spacing: number }>} */
const layouts = new WeakMap();

/**
 * Where each trace's samples begin, and the usual distance between traces.
 * @param {Section} section
 */
export function layoutOf(section) {
  let layout = layouts.get(section);
  if (!layout) {
    let next = 0;
    const steps = section.offset
      .slice(1)
      .map((offset, i) => offset - section.offset[i])
      .filter((step) => step > 0)
      .sort((a, b) => a - b);
    layout = {
      starts: section.length.map((length) => (next += length) - length),
      spacing: steps[steps.length >> 1] ?? (Math.abs(section.offset[0]) / 10 || 1),
    };
    layouts.set(section, layout);
  }
  return layout;
}

/**
 * @param {Section} section
 * @param {number} offset
 */
export function nearestTrace({ offset: offsets }, offset) {
  const below = indexBelow(offsets, offset);
  return offsets[below + 1] - offset < offset - offsets[below] ? below + 1 : below;
}

/**
 * One value for each row of pixels, NaN off the trace. Where a row spans several samples the largest wins,
 * so that zooming out loses no arrival.
 * @param {Section} section
 * @param {number} trace
 * @param {number} shift The reduction of this trace.
 * @param {Raster} raster
 * @param {Float32Array} values
 */
function sampleRows(section, trace, shift, { height, firstY, stepY }, values) {
  const { data } = section;
  const base = layoutOf(section).starts[trace];
  const last = section.length[trace] - 1;
  const step = stepY / section.interval[trace];
  const reach = Math.abs(step) / 2;
  let at = (firstY + shift - section.start[trace]) / section.interval[trace];
  for (let row = 0; row < height; row++, at += step) {
    if (at < 0 || at >= last) {
      values[row] = NaN;
    } else if (reach < 1) {
      const i = base + (at | 0);
      values[row] = data[i] + (data[i + 1] - data[i]) * (at - (at | 0));
    } else {
      let largest = 0;
      for (let i = base + Math.max(0, Math.ceil(at - reach)), end = base + Math.min(last, at + reach); i <= end; i++) {
        largest = Math.abs(data[i]) > Math.abs(largest) ? data[i] : largest;
      }
      values[row] = largest;
    }
  }
}

/**
 * Scales the part of a trace that is in view, so that its usual swing, rather than a lone spike, is 1.
 * @param {Float32Array} values
 */
function fillSpace(values) {
  let [peak, squares, count] = [0, 0, 0];
  for (const value of values) {
    if (!Number.isNaN(value)) {
      peak = Math.max(peak, Math.abs(value));
      squares += value * value;
      count++;
    }
  }
  const scale = 1 / Math.max(QUIETEST, Math.min(peak, 4 * Math.sqrt(squares / (count || 1))));
  for (let row = 0; row < values.length; row++) {
    values[row] *= scale;
  }
}

/**
 * Darkens a run of a row, with its two end pixels in part.
 * @param {Raster} raster
 * @param {number} row
 * @param {number} from
 * @param {number} to
 * @param {number} ink From 0 to 255.
 */
function darken({ pixels, width }, row, from, to, ink) {
  for (let column = Math.max(0, Math.floor(from)); column < to && column < width; column++) {
    const shade = GREYS[(ink * (Math.min(to, column + 1) - Math.max(from, column))) | 0];
    const i = row * width + column;
    if ((shade & 255) < (pixels[i] & 255)) {
      pixels[i] = shade;
    }
  }
}

/**
 * @param {Raster} raster
 * @param {Float32Array} values
 * @param {number} centre In pixels.
 * @param {number} swing The pixels for a value of 1.
 * @param {number} limit The largest swing.
 */
function paintWiggle(raster, values, centre, swing, limit) {
  const half = 0.4 * devicePixelRatio;
  let before = NaN;
  for (let row = 0; row < raster.height; row++) {
    const x = centre + Math.max(-limit, Math.min(limit, values[row] * swing));
    if (x > centre) {
      darken(raster, row, centre, x, 190);
    }
    if (!Number.isNaN(x + before)) {
      darken(raster, row, Math.min(x, before) - half, Math.max(x, before) + half, 215);
    }
    before = x;
  }
}

/**
 * Draws traces as filled wiggles, or as shades of grey.
 * @param {Plot} plot
 * @param {Section} section
 * @param {{ gain: number, style: string, shiftAt: (offset: number) => number }} look
 */
export function paintSection(plot, section, { gain, style, shiftAt }) {
  drawRaster(plot, (raster) => {
    const { pixels, width, height, xs } = raster;
    const { spacing } = layoutOf(section);
    const perPixel = xs[1] - xs[0];
    const values = new Float32Array(height);
    const read = (/** @type {number} */ trace) => {
      sampleRows(section, trace, shiftAt(section.offset[trace]), raster, values);
      fillSpace(values);
    };
    const apart = spacing / perPixel;
    if (style === 'wiggle' || (style === 'auto' && apart >= LEAST_WIGGLE_PX * devicePixelRatio)) {
      const stride = Math.ceil((LEAST_WIGGLE_PX * devicePixelRatio) / apart);
      const room = Math.min(apart * stride, width / 12);
      section.offset.forEach((offset, trace) => {
        const centre = (offset - xs[0]) / perPixel + 0.5;
        if (trace % stride === 0 && centre > -2 * room && centre < width + 2 * room) {
          read(trace);
          paintWiggle(raster, values, centre, gain * room, 1.2 * room);
        }
      });
      return;
    }

    const shades = new Uint32Array(height);
    for (let column = 0, held = -1; column < width; column++) {
      const trace = nearestTrace(section, xs[column]);
      if (Math.abs(section.offset[trace] - xs[column]) > Math.max(spacing, perPixel)) {
        continue;
      }
      if (trace !== held) {
        read((held = trace));
        for (let row = 0; row < height; row++) {
          shades[row] = GREYS[Math.max(0, Math.min(255, 70 + 250 * gain * values[row])) | 0];
        }
      }
      for (let row = 0, i = column; row < height; row++, i += width) {
        pixels[i] = shades[row];
      }
    }
  });
}
