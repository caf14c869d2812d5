import { ACCENT } from './colours.js';
import { drawLine } from './marks.js';

/** @import { Plot } from './plot.js' */

/**
 * A drag that draws a loop, and ends by handing over a test of what lies inside it.
 * @param {Plot} plot
 * @param {Pointer} start
 * @param {(encloses: (x: number, y: number) => boolean) => void} close
 * @returns {Drag}
 */
export function lasso(plot, start, close) {
  /** @type {[number, number][]} */
  const corners = [[start.x, start.y]];
  plot.sketch = () => {
    drawLine(plot, [...corners, corners[0]], { colour: ACCENT, dash: [4, 3] });
    plot.pen.fillStyle = `${ACCENT}14`;
    plot.pen.fill('evenodd');
  };
  return {
    move(at) {
      corners.push([at.x, at.y]);
      plot.invalidate();
    },
    end: () =>
      close((x, y) =>
        corners.reduce((isInside, [x1, y1], i) => {
          const [x0, y0] = corners[(i || corners.length) - 1];
          return isInside !== (y0 > y !== y1 > y && x < x0 + ((y - y0) * (x1 - x0)) / (y1 - y0));
        }, false),
      ),
  };
}
