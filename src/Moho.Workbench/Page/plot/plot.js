import { el } from '../core/dom.js';
import { drawAxes, drawGrid } from './axes.js';
import { listen } from './gestures.js';

/**
 * @typedef {object} PlotOptions
 * @property {string} name
 * @property {() => { x: AxisTitle | null, y: AxisTitle }} axes With no x title the plot leans on the axis of the one below.
 * @property {() => Box} extent What "fit" shows.
 * @property {(plot: Plot) => void} draw
 * @property {() => string} [title]
 * @property {() => import('./axes.js').ColourBar | null} [colourBar]
 * @property {() => boolean} [growsDown]
 * @property {() => boolean} [hasEqualScales]
 * @property {number} [rightMargin]
 * @property {number} [share] Its share of the stage.
 * @property {(at: Pointer) => Drag | null} [grab] Claims a drag, which would otherwise pan.
 * @property {(at: Pointer) => unknown} [click]
 * @property {(at: Pointer) => unknown} [doubleClick]
 * @property {(at: Pointer) => { text: string, cursor?: string }} [hover]
 */

// Margins for an axis of numbers, and of names.
const LEFT = 62;
const NAMED_LEFT = 84;

/** A canvas with axes that pans and zooms. Every view draws on these. */
export class Plot {
  /** Every plot by its name, for scripts that drive the page. @type {Map<string, Plot>} */
  static named = new Map();

  /** @type {Span} */
  x = { min: 0, max: 1 };
  /** @type {Span} */
  y = { min: 0, max: 1 };
  area = { left: 0, top: 0, width: 1, height: 1 };
  /** The plots that pan with this one, itself included. @type {Plot[]} */
  group = [this];
  /** Drawn over the marks while a drag lasts. @type {(() => void) | null} */
  sketch = null;
  #fitted = { x: '', y: '' };
  #down = false;
  #isScheduled = false;

  /** @param {PlotOptions} options */
  constructor(options) {
    this.options = options;
    this.canvas = el('canvas', { role: 'img', ariaLabel: options.name });
    this.element = el('div', { className: 'plot' }, this.canvas);
    this.element.style.flexGrow = `${options.share ?? 1}`;
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext('2d', { alpha: false }));
    new ResizeObserver(() => this.paint()).observe(this.element);
    listen(this);
    Plot.named.set(options.name, this);
  }

  /**
   * Makes plots share their x axis, and their y axis if asked.
   * @param {Plot[]} plots
   */
  static link(plots, sharesY = false) {
    plots.forEach((plot) => Object.assign(plot, { group: plots, x: plots[0].x, y: sharesY ? plots[0].y : plot.y }));
  }

  /** @param {number} x */
  px(x) {
    return this.area.left + ((x - this.x.min) / (this.x.max - this.x.min)) * this.area.width;
  }

  /** @param {number} y */
  py(y) {
    const fraction = (y - this.y.min) / (this.y.max - this.y.min);
    return this.area.top + (this.#down ? fraction : 1 - fraction) * this.area.height;
  }

  /** @param {number} px */
  xAt(px) {
    return this.x.min + ((px - this.area.left) / this.area.width) * (this.x.max - this.x.min);
  }

  /** @param {number} py */
  yAt(py) {
    const fraction = (py - this.area.top) / this.area.height;
    return this.y.min + (this.#down ? fraction : 1 - fraction) * (this.y.max - this.y.min);
  }

  /**
   * Shows everything along an axis when its subject changes; otherwise the user's zoom stays.
   * @param {unknown} xSubject Null leaves the axis to another plot of the group.
   * @param {unknown} ySubject
   */
  frame(xSubject, ySubject = xSubject) {
    for (const [axis, subject] of /** @type {['x' | 'y', unknown][]} */ ([
      ['x', xSubject],
      ['y', ySubject],
    ])) {
      if (subject !== null && JSON.stringify(subject) !== this.#fitted[axis]) {
        this.#fitted[axis] = JSON.stringify(subject);
        Object.assign(this[axis], this.options.extent()[axis]);
      }
    }
  }

  /** Makes the next `frame` show everything. */
  forget() {
    this.#fitted = { x: '', y: '' };
  }

  /** Paints the group at the next frame. */
  invalidate() {
    if (!this.#isScheduled) {
      this.#isScheduled = true;
      requestAnimationFrame(() => {
        this.#isScheduled = false;
        this.group.forEach((plot) => plot.paint());
      });
    }
  }

  paint() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (width < 2 * NAMED_LEFT || height < 60) {
      return;
    }
    const { pen, options } = this;
    this.#lay(width, height);
    pen.fillStyle = '#fff';
    pen.fillRect(0, 0, width, height);
    drawGrid(this);
    pen.save();
    pen.beginPath();
    pen.rect(this.area.left, this.area.top, this.area.width, this.area.height);
    pen.clip();
    options.draw(this);
    this.sketch?.();
    pen.restore();
    drawAxes(this);
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  #lay(width, height) {
    const { canvas, options } = this;
    const size = { width: Math.round(width * devicePixelRatio), height: Math.round(height * devicePixelRatio) };
    if (canvas.width !== size.width || canvas.height !== size.height) {
      Object.assign(canvas, size);
    }
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    const top = options.title ? 28 : 10;
    const left = options.axes().y.names ? NAMED_LEFT : LEFT;
    this.area = { left, top, width: width - left - (options.rightMargin ?? 14), height: height - top - (options.axes().x ? 40 : 4) };
    this.#down = options.growsDown?.() ?? false;
    if (options.hasEqualScales?.()) {
      const perPixel = Math.max((this.x.max - this.x.min) / this.area.width, (this.y.max - this.y.min) / this.area.height);
      for (const [span, pixels] of /** @type {[Span, number][]} */ ([
        [this.x, this.area.width],
        [this.y, this.area.height],
      ])) {
        const middle = (span.min + span.max) / 2;
        Object.assign(span, { min: middle - (perPixel * pixels) / 2, max: middle + (perPixel * pixels) / 2 });
      }
    }
  }
}
