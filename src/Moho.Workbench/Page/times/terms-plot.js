import { openSite, state } from '../core/state.js';
import { timeAxis, timeText } from '../core/units.js';
import { siteTitle } from '../picks/picks.js';
import { HIGHLIGHT, INK } from '../plot/colours.js';
import { CIRCLE, TRIANGLE, drawErrorBars, drawMarkers, nearest } from '../plot/marks.js';
import { Plot } from '../plot/plot.js';
import { spanOf } from '../plot/spans.js';

/**
 * One refractor's time terms, site by site.
 * @param {() => PhaseFit | undefined} chosen
 */
export function termsPlot(chosen) {
  const terms = () => chosen()?.terms ?? { site: [], term: [], error: [] };
  const indices = () => [...terms().site.keys()];
  const place = (/** @type {number} */ i) => /** @type {[number, number]} */ ([i, terms().term[i]]);
  const under = (/** @type {Pointer} */ at) => nearest(plot, at, indices(), place);

  /** @type {Plot} */
  const plot = new Plot({
    name: 'Time terms',
    share: 0.45,
    title: () => `Time terms of ${state.survey.phases[chosen()?.phase ?? 0].name}:  ● shots,  ▲ stations`,
    growsDown: () => true,
    axes: () => ({ x: { label: 'Site', factor: 1, names: (i) => state.survey.sites[terms().site[i]]?.id }, y: timeAxis('Time term') }),
    extent: () => ({ x: { min: -1, max: terms().site.length }, y: spanOf(terms().term, 0.2) }),
    draw() {
      const { colour } = state.survey.phases[chosen()?.phase ?? 0];
      const { site, error } = terms();
      const ofKind = (/** @type {boolean} */ isShot) =>
        indices()
          .filter((i) => state.survey.sites[site[i]].isShot === isShot)
          .map(place);
      const radius = site.length > 1500 ? 1 : 3;
      drawErrorBars(plot, site.length > 1500 ? [] : indices().map((i) => [...place(i), error[i]]), colour);
      drawMarkers(
        plot,
        indices()
          .filter((i) => site[i] === state.site)
          .map(place),
        { fill: HIGHLIGHT, stroke: INK, radius: 7 },
      );
      drawMarkers(plot, ofKind(true), { fill: colour, shape: CIRCLE, radius });
      drawMarkers(plot, ofKind(false), { fill: INK, shape: TRIANGLE, radius: radius * 1.2 });
    },
    hover(at) {
      const i = under(at);
      const error = i === null ? null : terms().error[i];
      return i === null
        ? { text: '', cursor: 'grab' }
        : { text: `${siteTitle(terms().site[i])}  ·  ${timeText(terms().term[i])}${error ? ` ± ${timeText(error)}` : ''}`, cursor: 'pointer' };
    },
    click(at) {
      const i = under(at);
      return i !== null && openSite(terms().site[i]);
    },
  });
  return plot;
}
