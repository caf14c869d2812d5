import { FAINT, FONT, GRID, INK, MUTED, cssOf } from './colours.js';
import { ticksOf } from './spans.js';

/** @import { Plot } from './plot.js' */
/** @typedef {AxisTitle & { scale: Uint32Array, span: Span, growsDown?: boolean }} ColourBar */

/** @param {Plot} plot */
function ticks(plot) {
  const { x, y } = plot.options.axes();
  const below = x ?? plot.group.map((other) => other.options.axes().x).find(Boolean) ?? { label: '', factor: 1 };
  return {
    across: ticksOf(plot.x, plot.area.width / (below.names ? 68 : 85), below),
    up: ticksOf(plot.y, plot.area.height / (y.names ? 20 : 44), y),
  };
}

/** @param {Plot} plot */
export function drawGrid(plot) {
  const { pen, area } = plot;
  const { across, up } = ticks(plot);
  pen.fillStyle = GRID;
  across.forEach(({ value }) => pen.fillRect(Math.round(plot.px(value)), area.top, 1, area.height));
  up.forEach(({ value }) => pen.fillRect(area.left, Math.round(plot.py(value)), area.width, 1));
}

/** @param {Plot} plot */
export function drawAxes(plot) {
  const { pen, area, options } = plot;
  const { x, y } = options.axes();
  const { across, up } = ticks(plot);
  const bottom = area.top + area.height;
  Object.assign(pen, { strokeStyle: FAINT, lineWidth: 1, fillStyle: MUTED, font: FONT, textBaseline: 'middle', textAlign: 'right' });
  pen.strokeRect(area.left - 0.5, area.top - 0.5, area.width + 1, area.height + 1);
  up.forEach(({ value, text }) => pen.fillText(text, area.left - 6, plot.py(value), area.left - 26));
  pen.textAlign = 'center';
  if (x) {
    const widest = Math.max(...across.map(({ text }) => pen.measureText(text).width));
    const stride = Math.ceil(((widest + 10) * across.length) / area.width);
    across.filter((_, i) => i % stride === 0).forEach(({ value, text }) => pen.fillText(text, plot.px(value), bottom + 11));
    pen.fillText(x.label, area.left + area.width / 2, bottom + 28);
  }
  upright(pen, y.label, 13, area.top + area.height / 2, area.height);
  const bar = options.colourBar?.();
  if (bar) {
    drawColourBar(plot, bar);
  }
  Object.assign(pen, { fillStyle: INK, font: `600 ${FONT.replace('11', '12')}`, textAlign: 'left' });
  pen.fillText(options.title?.() ?? '', area.left, 16, area.width);
}

/**
 * @param {Plot} plot
 * @param {ColourBar} bar
 */
function drawColourBar({ pen, area }, bar) {
  const left = area.left + area.width + 10;
  const at = (/** @type {number} */ fraction) => area.top + (bar.growsDown ? fraction : 1 - fraction) * area.height;
  const gradient = pen.createLinearGradient(0, at(0), 0, at(1));
  for (let i = 0; i <= 255; i += 15) {
    gradient.addColorStop(i / 255, cssOf(bar.scale[i]));
  }
  pen.fillStyle = gradient;
  pen.fillRect(left, area.top, 10, area.height);
  Object.assign(pen, { fillStyle: MUTED, textAlign: 'left' });
  for (const { value, text } of ticksOf(bar.span, area.height / 50, bar)) {
    pen.fillText(text, left + 14, at((value - bar.span.min) / (bar.span.max - bar.span.min)));
  }
  pen.textAlign = 'center';
  upright(pen, bar.label, left + 51, area.top + area.height / 2, area.height);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number} px
 * @param {number} py
 * @param {number} room
 */
function upright(pen, text, px, py, room) {
  pen.save();
  pen.translate(px, py);
  pen.rotate(-Math.PI / 2);
  pen.fillText(text, 0, 0, room + 12);
  pen.restore();
}
