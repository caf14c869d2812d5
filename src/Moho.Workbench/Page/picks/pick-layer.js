import { state } from '../core/state.js';
import { FAINT, INK } from '../plot/colours.js';
import { lasso } from '../plot/lasso.js';
import { drawErrorBars, drawMarkers, nearest } from '../plot/marks.js';
import { spanOf } from '../plot/spans.js';
import { describePick, select } from './picks.js';

/** @import { Plot } from '../plot/plot.js' */

// Above this many, picks are drawn as dots with no error bars.
const CROWD = 2500;

/** Picks on a plot: how they are drawn, pointed at and selected, the same in every view. */
export class PickLayer {
  /**
   * @param {() => number[]} shown
   * @param {(pick: number) => [number, number]} place
   */
  constructor(shown, place) {
    this.shown = shown;
    this.place = place;
  }

  /** @returns {Box} */
  extent() {
    const points = this.shown().map(this.place);
    return {
      x: spanOf(
        points.map(([x]) => x),
        0.02,
      ),
      y: spanOf(
        points.map(([, y]) => y),
        0.06,
      ),
    };
  }

  /**
   * @param {Plot} plot
   * @param {string} [outline] Sets the markers off from a busy background.
   */
  draw(plot, outline) {
    const shown = this.shown();
    const { picks, phases } = state.survey;
    const visible = shown.length > 400 ? shown.filter((pick) => this.place(pick)[0] >= plot.x.min && this.place(pick)[0] <= plot.x.max) : shown;
    const radius = visible.length > CROWD ? 1 : visible.length > 400 ? 2.3 : visible.length > 120 ? 3 : outline ? 5 : 3.8;
    const chosen = visible.filter((pick) => state.selection.has(pick)).map(this.place);
    drawMarkers(plot, chosen, radius < 2 ? { fill: INK, radius: 1.9 } : { fill: '#fffbd1', stroke: INK, radius: radius + 3 });
    phases.forEach(({ colour }, phase) => {
      const own = visible.filter((pick) => picks.phase[pick] === phase);
      const used = own.filter((pick) => picks.used[pick]);
      if (radius > 2) {
        drawErrorBars(
          plot,
          used.map((pick) => [...this.place(pick), picks.error[pick]]),
          colour,
        );
      }
      drawMarkers(
        plot,
        own.filter((pick) => !picks.used[pick]).map(this.place),
        radius < 2 ? { fill: FAINT, radius } : { fill: '#fff', stroke: `${colour}99`, shape: phase, radius },
      );
      drawMarkers(plot, used.map(this.place), { fill: colour, stroke: visible.length > 120 ? undefined : outline, shape: phase, radius });
    });
  }

  /**
   * @param {Plot} plot
   * @param {Pointer} at
   */
  under(plot, at) {
    return nearest(plot, at, this.shown(), this.place);
  }

  /**
   * @param {Plot} plot
   * @param {Pointer} at
   * @param {string} otherwise
   */
  hover(plot, at, otherwise) {
    const pick = this.under(plot, at);
    return pick === null ? { text: otherwise, cursor: 'crosshair' } : { text: describePick(pick), cursor: 'pointer' };
  }

  /**
   * @param {Plot} plot
   * @param {Pointer} at
   */
  click(plot, at) {
    const pick = this.under(plot, at);
    select(pick === null ? [] : [pick], at);
  }

  /**
   * @param {Plot} plot
   * @param {Pointer} start
   */
  lasso(plot, start) {
    return lasso(plot, start, (encloses) =>
      select(
        this.shown().filter((pick) => encloses(...this.place(pick))),
        start,
      ),
    );
  }
}
