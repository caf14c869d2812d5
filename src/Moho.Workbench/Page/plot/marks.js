import { FONT, INK } from './colours.js';

/** @import { Plot } from './plot.js' */
/** @typedef {[number, Maybe]} Point A null breaks a line. */

/** Corners of the marker shapes, which tell phases apart without colour. The first is a circle. */
const SHAPES = [
  null,
  [
    [-0.85, -0.85],
    [0.85, -0.85],
    [0.85, 0.85],
    [-0.85, 0.85],
  ],
  [
    [0, -1.2],
    [1.1, 0.8],
    [-1.1, 0.8],
  ],
  [
    [0, -1.2],
    [1.1, 0],
    [0, 1.2],
    [-1.1, 0],
  ],
  [
    [0, 1.2],
    [1.1, -0.8],
    [-1.1, -0.8],
  ],
];

export const CIRCLE = 0;
export const SQUARE = 1;
export const TRIANGLE = 2;
export const DIAMOND = 3;
export const WEDGE = 4;

/**
 * Adds a marker to the pen's path.
 * @param {CanvasRenderingContext2D} pen
 * @param {number} shape
 * @param {number} px
 * @param {number} py
 * @param {number} radius
 */
export function traceMarker(pen, shape, px, py, radius) {
  const corners = SHAPES[shape % SHAPES.length];
  if (corners) {
    const [lastX, lastY] = corners[corners.length - 1];
    pen.moveTo(px + lastX * radius, py + lastY * radius);
    corners.forEach(([x, y]) => pen.lineTo(px + x * radius, py + y * radius));
  } else {
    pen.moveTo(px + radius, py);
    pen.arc(px, py, radius, 0, 2 * Math.PI);
  }
}

/**
 * @param {Plot} plot
 * @param {Point[]} points
 * @param {{ fill?: string, stroke?: string, shape?: number, radius?: number, width?: number }} style Markers under 2 px are drawn as dots.
 */
export function drawMarkers(plot, points, { fill, stroke, shape = CIRCLE, radius = 3, width = 1 }) {
  const { pen, area } = plot;
  const painted = radius < 2 ? new Uint8Array((area.width + 20) * (area.height + 20)) : null;
  Object.assign(pen, { fillStyle: fill ?? stroke, strokeStyle: stroke ?? fill, lineWidth: width, lineCap: 'round' });
  for (const [x, y] of points) {
    const px = plot.px(x);
    const py = y === null ? NaN : plot.py(y);
    if (!(px > area.left - 9 && px < area.left + area.width + 9 && py > area.top - 9 && py < area.top + area.height + 9)) {
      continue;
    }
    if (painted) {
      // Tens of thousands of picks cover far fewer pixels.
      const cell = ((py - area.top + 9) >> 1) * area.width + ((px - area.left + 9) >> 1);
      if (!painted[cell]) {
        painted[cell] = 1;
        pen.fillRect(Math.round(px - radius), Math.round(py - radius), Math.round(2 * radius), Math.round(2 * radius));
      }
      continue;
    }
    pen.beginPath();
    traceMarker(pen, shape, px, py, radius);
    if (fill) {
      pen.fill();
    }
    if (stroke) {
      pen.stroke();
    }
  }
}

/**
 * @param {Plot} plot
 * @param {Point[]} points
 * @param {{ colour: string, width?: number, dash?: number[], alpha?: number }} style
 */
export function drawLine(plot, points, { colour, width = 1.25, dash = [], alpha = 1 }) {
  const { pen } = plot;
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: 'bevel', lineCap: 'butt', globalAlpha: alpha });
  pen.setLineDash(dash);
  pen.beginPath();
  let isDown = false;
  for (const [x, y] of points) {
    if (y !== null) {
      pen[isDown ? 'lineTo' : 'moveTo'](plot.px(x), plot.py(y));
    }
    isDown = y !== null;
  }
  pen.stroke();
  pen.setLineDash([]);
  pen.globalAlpha = 1;
}

/**
 * @param {Plot} plot
 * @param {[number, number, Maybe][]} bars Each is x, y and the error of y.
 * @param {string} colour
 */
export function drawErrorBars(plot, bars, colour) {
  Object.assign(plot.pen, { fillStyle: colour, globalAlpha: 0.5 });
  for (const [x, y, error] of bars) {
    if (error) {
      plot.pen.fillRect(Math.round(plot.px(x) - 0.5), plot.py(y - error), 1, plot.py(y + error) - plot.py(y - error));
    }
  }
  plot.pen.globalAlpha = 1;
}

/**
 * Text beside points, in order of importance. A label that would overlap another is dropped.
 * @param {Plot} plot
 * @param {{ text: string, x: number, y: number }[]} labels
 * @param {{ right?: number, down?: number, colour?: string }} style
 */
export function drawLabels(plot, labels, { right = 8, down = 0, colour = INK } = {}) {
  const { pen, area } = plot;
  /** @type {{ left: number, py: number, width: number }[]} */
  const taken = [];
  Object.assign(pen, {
    font: FONT,
    textAlign: 'left',
    textBaseline: 'middle',
    fillStyle: colour,
    strokeStyle: '#ffffffdd',
    lineWidth: 3,
    lineJoin: 'round',
  });
  for (const { text, x, y } of labels) {
    const px = plot.px(x);
    const py = plot.py(y) + down;
    if (taken.length > 150 || px < area.left - 1 || px > area.left + area.width + 1 || py < area.top + 5 || py > area.top + area.height - 5) {
      continue;
    }
    const { width } = pen.measureText(text);
    const left = px + right + width > area.left + area.width ? px - right - width : px + right;
    if (taken.every((other) => Math.abs(other.py - py) > 13 || left > other.left + other.width + 8 || left + width + 8 < other.left)) {
      taken.push({ left, py, width });
      pen.strokeText(text, left, py);
      pen.fillText(text, left, py);
    }
  }
}

/**
 * The item drawn nearest to the pointer, if any is within reach.
 * @template T
 * @param {Plot} plot
 * @param {Pointer} at
 * @param {Iterable<T>} items
 * @param {(item: T) => Point} place
 */
export function nearest(plot, at, items, place, reachPx = 8) {
  /** @type {T | null} */
  let best = null;
  for (const item of items) {
    const [x, y] = place(item);
    const distance = y === null ? Infinity : Math.hypot(plot.px(x) - at.px, plot.py(y) - at.py);
    if (distance <= reachPx) {
      best = item;
      reachPx = distance;
    }
  }
  return best;
}
