/** @import { Plot } from './plot.js' */

/** @typedef {{ pixels: Uint32Array, width: number, height: number, xs: Float64Array, firstY: number, stepY: number }} Raster */

/** @type {WeakMap<Plot, ImageData>} */
const images = new WeakMap();

/**
 * Fills a plot's area pixel by pixel, which for many thousands of samples is far quicker than paths.
 * @param {Plot} plot
 * @param {(raster: Raster) => void} fill Gets white pixels, the x of each column, and the y of the first row with its step.
 */
export function drawRaster(plot, fill) {
  const { area } = plot;
  const width = Math.round(area.width * devicePixelRatio);
  const height = Math.round(area.height * devicePixelRatio);
  let image = images.get(plot);
  if (image?.width !== width || image.height !== height) {
    image = new ImageData(width, height);
    images.set(plot, image);
  }
  const xs = Float64Array.from({ length: width }, (_, column) => plot.xAt(area.left + (column + 0.5) / devicePixelRatio));
  const stepY = (plot.yAt(area.top + area.height) - plot.yAt(area.top)) / height;
  fill({ pixels: new Uint32Array(image.data.buffer).fill(0xffffffff), width, height, xs, firstY: plot.yAt(area.top) + stepY / 2, stepY });
  plot.pen.putImageData(image, Math.round(area.left * devicePixelRatio), Math.round(area.top * devicePixelRatio));
}
