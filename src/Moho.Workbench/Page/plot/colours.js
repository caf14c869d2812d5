export const INK = '#1f2933';
export const MUTED = '#5f6b79';
export const FAINT = '#c3cad3';
export const GRID = '#eceff2';
export const ACCENT = '#0072b2';
export const SIGNAL = '#d55e00';
export const HIGHLIGHT = '#f0e442';
export const FONT = '11px system-ui, sans-serif';

/**
 * A colour as one pixel of an ImageData.
 * @param {number} red
 * @param {number} green
 * @param {number} blue
 */
export const pixelOf = (red, green, blue) => (0xff000000 | (blue << 16) | (green << 8) | red) >>> 0;

/** @param {number} pixel */
export const cssOf = (pixel) => `rgb(${pixel & 255} ${(pixel >> 8) & 255} ${(pixel >> 16) & 255})`;

/**
 * 256 pixels that run through these colours.
 * @param {...number} stops
 */
function ramp(...stops) {
  return Uint32Array.from({ length: 256 }, (_, i) => {
    const place = (i / 255) * (stops.length - 1);
    const below = Math.min(Math.floor(place), stops.length - 2);
    const channel = (/** @type {number} */ shift) =>
      Math.round(((stops[below] >> shift) & 255) * (1 + below - place) + ((stops[below + 1] >> shift) & 255) * (place - below));
    return pixelOf(channel(16), channel(8), channel(0));
  });
}

// The same scales as Moho's figures; all keep their order for colour-blind readers.
export const SEQUENTIAL = ramp(0x440154, 0x46327e, 0x365c8d, 0x277f8e, 0x1fa187, 0x4ac16d, 0xa0da39, 0xfde725);
export const VELOCITY = ramp(0xfff6d6, 0xf9d98a, 0xefae62, 0xd9825b, 0xb0607a, 0x75569b, 0x3a5a98, 0x1b3a63);
export const GREYS = ramp(0xffffff, 0x1f2933);
export const WATER = pixelOf(0xdc, 0xee, 0xf9);

/**
 * @param {Uint32Array} scale
 * @param {Span} span
 * @param {number} value
 */
export const shade = (scale, { min, max }, value) => scale[Math.max(0, Math.min(255, Math.round((255 * (value - min)) / (max - min || 1))))];
