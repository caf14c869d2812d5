import { byId } from '../core/dom.js';
import { zoom } from './spans.js';

/** @import { Plot } from './plot.js' */

// A press that moves less than this is a click.
const SLACK_PX = 3;

/** @type {(() => void) | null} */
let cancelDrag = null;

/** Abandons the drag under way, and says whether there was one. */
export function abandonDrag() {
  const wasDragging = cancelDrag !== null;
  cancelDrag?.();
  return wasDragging;
}

/** @param {Plot} plot */
export function listen(plot) {
  const { canvas, options } = plot;
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.onpointerdown = (event) => press(plot, event);
  canvas.ondblclick = (event) => options.doubleClick?.(pointerOf(plot, event));
  canvas.onpointerleave = () => byId('readout').replaceChildren();
  canvas.onpointermove = (event) => {
    const at = pointerOf(plot, event);
    const hover = isInside(plot, at) ? options.hover?.(at) : null;
    byId('readout').textContent = hover?.text ?? '';
    canvas.style.cursor = hover?.cursor ?? 'default';
  };
  canvas.addEventListener('wheel', (event) => wheel(plot, event), { passive: false });
}

/**
 * @param {Plot} plot
 * @param {MouseEvent} event
 * @returns {Pointer}
 */
function pointerOf(plot, event) {
  const box = plot.canvas.getBoundingClientRect();
  const px = event.clientX - box.left;
  const py = event.clientY - box.top;
  return { px, py, x: plot.xAt(px), y: plot.yAt(py), shift: event.shiftKey, alt: event.altKey };
}

/**
 * @param {Plot} plot
 * @param {Pointer} at
 */
const isInside = ({ area }, { px, py }) =>
  px > area.left - 6 && px < area.left + area.width + 6 && py > area.top - 6 && py < area.top + area.height + 6;

/**
 * @param {Plot} plot
 * @param {WheelEvent} event
 */
function wheel(plot, event) {
  event.preventDefault();
  const at = pointerOf(plot, event);
  const scale = Math.exp(Math.max(-150, Math.min(150, (event.deltaY || event.deltaX) * (event.deltaMode ? 30 : 1))) * 0.0015);
  const isLocked = plot.options.hasEqualScales?.();
  if (isLocked || !(at.alt || at.px < plot.area.left)) {
    zoom(plot.x, at.x, scale);
  }
  if (isLocked || !(at.shift || at.py > plot.area.top + plot.area.height)) {
    zoom(plot.y, at.y, scale);
  }
  plot.invalidate();
}

/**
 * @param {Plot} plot
 * @param {Pointer} start
 * @returns {Drag}
 */
function pan(plot, start) {
  const move = (/** @type {Pointer} */ at) => {
    for (const [span, shift] of /** @type {[Span, number][]} */ ([
      [plot.x, start.x - at.x],
      [plot.y, start.y - at.y],
    ])) {
      Object.assign(span, { min: span.min + shift, max: span.max + shift });
    }
    plot.invalidate();
  };
  return { move, end() {} };
}

/**
 * @param {Plot} plot
 * @param {PointerEvent} down
 */
function press(plot, down) {
  const { canvas, options } = plot;
  const start = pointerOf(plot, down);
  const isTool = down.button === 0 && isInside(plot, start);
  const listening = new AbortController();
  /** @type {Drag | null} */
  let drag = null;
  const finish = () => {
    listening.abort();
    cancelDrag = plot.sketch = null;
    plot.invalidate();
  };
  cancelDrag = () => {
    drag?.cancel?.();
    finish();
  };
  canvas.setPointerCapture(down.pointerId);
  canvas.addEventListener('pointercancel', abandonDrag, listening);
  canvas.addEventListener(
    'pointermove',
    (event) => {
      const at = pointerOf(plot, event);
      if (!drag && Math.hypot(at.px - start.px, at.py - start.py) > SLACK_PX) {
        drag = (isTool && options.grab?.(start)) || pan(plot, start);
      }
      drag?.move(at);
    },
    listening,
  );
  canvas.addEventListener(
    'pointerup',
    (event) => {
      if (drag) {
        drag.end(pointerOf(plot, event));
      } else if (isTool) {
        options.click?.(start);
      }
      finish();
    },
    listening,
  );
}
