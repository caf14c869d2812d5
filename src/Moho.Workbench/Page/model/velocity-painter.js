import { VELOCITY, WATER, shade } from '../plot/colours.js';
import { drawRaster } from '../plot/raster.js';
import { heightAt } from '../plot/spans.js';

/** @import { Plot } from '../plot/plot.js' */

/** The velocity colours, paled so that rays and nodes stand out. */
export const PALE_VELOCITY = VELOCITY.map((pixel) =>
  [0, 8, 16].reduce((paled, shift) => paled | (Math.round(255 - 0.42 * (255 - ((pixel >> shift) & 255))) << shift), 0xff000000),
);

const ALL_WATER = new Uint32Array(256).fill(WATER);

/** @param {Model | Tomogram} model */
export const velocitySpan = ({ slowest, fastest }) => ({ min: slowest, max: fastest });

/**
 * Shades each layer from the velocity at its top to that at its bottom.
 * @param {Plot} plot
 * @param {Model} model
 */
export function paintLayers(plot, model) {
  const shadesPerKmS = 255 / (model.fastest - model.slowest);
  drawRaster(plot, ({ pixels, width, height, xs, firstY, stepY }) => {
    for (const layer of model.layers) {
      const scale = layer.isWater ? ALL_WATER : PALE_VELOCITY;
      for (let column = 0; column < width; column++) {
        const x = xs[column];
        if (x < model.xMin || x > model.xMax) {
          continue;
        }

        // In rows of pixels, and in places on the colour scale.
        const top = (heightAt(layer.x, layer.top, x) - firstY) / stepY;
        const bottom = (heightAt(layer.x, layer.bottom, x) - firstY) / stepY;
        const upper = (heightAt(layer.x, layer.topVelocity, x) - model.slowest) * shadesPerKmS;
        const rise = ((heightAt(layer.x, layer.bottomVelocity, x) - model.slowest) * shadesPerKmS - upper) / (bottom - top);
        const end = Math.min(height, Math.ceil(bottom)) | 0;
        for (let row = Math.max(0, Math.ceil(top)) | 0; row < end; row++) {
          pixels[row * width + column] = scale[(upper + rise * (row - top) + 0.5) & 255];
        }
      }
    }
  });
}

/**
 * @param {Tomogram} grid
 * @param {number} x
 * @param {number} depth
 * @returns {Maybe}
 */
export function cellAt({ xMin, xMax, top, bottom, columns, velocity }, x, depth) {
  const column = Math.floor(((x - xMin) / (xMax - xMin)) * columns);
  const row = Math.floor(((depth - top) / (bottom - top)) * (velocity.length / columns));
  return column >= 0 && column < columns && row >= 0 ? (velocity[row * columns + column] ?? null) : null;
}

/**
 * Leaves blank what no rays cover.
 * @param {Plot} plot
 * @param {Tomogram} grid
 */
export function paintTomogram(plot, grid) {
  const span = velocitySpan(grid);
  drawRaster(plot, ({ pixels, width, height, xs, firstY, stepY }) => {
    for (let row = 0; row < height; row++) {
      for (let column = 0; column < width; column++) {
        const velocity = cellAt(grid, xs[column], firstY + row * stepY);
        if (velocity !== null) {
          pixels[row * width + column] = shade(VELOCITY, span, velocity);
        }
      }
    }
  });
}
