import { Remote } from '../core/api.js';
import { button, caution, checkbox, emptyState, inline, muted, section, segments, table, viewFrame } from '../core/controls.js';
import { el, memo, region } from '../core/dom.js';
import { edit } from '../core/session.js';
import { set, state, update } from '../core/state.js';
import { countText, counted, lengthAxis, lengthText, reducedAxis, reductionAt, timeText, units } from '../core/units.js';
import { phaseChip } from '../picks/phases.js';
import { PickLayer } from '../picks/pick-layer.js';
import { allPicks, otherEnd, picksOf, reducedTime, select, siteTitle } from '../picks/picks.js';
import { selectionFit, selectionPanel } from '../picks/selection-panel.js';
import { reductionControl } from '../picks/view-controls.js';
import { INK, SIGNAL } from '../plot/colours.js';
import { SQUARE, drawLine, drawMarkers } from '../plot/marks.js';
import { Plot } from '../plot/plot.js';
import { termsPlot } from './terms-plot.js';

const settings = { showsAll: false, showsLines: true, phase: -1 };

/** @type {Remote<{ phases: PhaseFit[] }>} */
const lines = new Remote('lines');

/** @type {Remote<{ phases: PhaseFit[] }>} */
const terms = new Remote('terms', { isSlow: true });

const shownSite = () => (settings.showsAll ? -1 : state.site);
const shownPicks = () => (shownSite() < 0 ? allPicks() : picksOf(state.site));

/** The refractor whose terms are drawn: the one chosen, or else the fullest that can be solved. */
const chosenTerms = () =>
  terms.value?.phases.find(({ phase }) => phase === settings.phase) ??
  terms.value?.phases.toSorted((a, b) => Number(!a.terms) - Number(!b.terms) || b.count - a.count)[0];

/** Which side of the open site each of its picks lies on, so that a split spread is not folded over. */
const sides = memo(
  () => [state.survey, shownSite(), state.line],
  () => {
    const x = state.survey.lines[state.line]?.x ?? [];
    const here = x[shownSite()] ?? null;
    const isOnLine = here !== null && shownPicks().every((pick) => x[otherEnd(pick, state.site)] !== null);
    const behind = new Set(isOnLine ? shownPicks().filter((pick) => (x[otherEnd(pick, state.site)] ?? 0) < here) : []);
    return behind.size < shownPicks().length ? behind : new Set();
  },
);

const layer = new PickLayer(shownPicks, (pick) => [state.survey.picks.range[pick] * (sides().has(pick) ? -1 : 1), reducedTime(pick)]);

/**
 * @param {Plot} plot
 * @param {LineFit} line
 * @param {number[]} picks Those that it was fitted to.
 * @param {Parameters<typeof drawLine>[2]} style
 */
function drawFit(plot, line, picks, style) {
  for (const side of new Set(picks.map((pick) => (sides().has(pick) ? -1 : 1)))) {
    drawLine(
      plot,
      line.ends.map(([range, time]) => [side * range, time - reductionAt(range)]),
      style,
    );
  }
}

/** @param {Plot} plot */
function draw(plot) {
  const { phases, picks } = state.survey;
  const suspects = new Set(terms.isStale ? [] : chosenTerms()?.terms?.outliers);
  drawMarkers(
    plot,
    suspects.size > 300
      ? []
      : shownPicks()
          .filter((pick) => suspects.has(pick))
          .map(layer.place),
    { stroke: SIGNAL, shape: SQUARE, radius: 9, width: 1.5 },
  );
  layer.draw(plot);
  for (const { phase, line } of settings.showsLines && !lines.isStale ? (lines.value?.phases ?? []) : []) {
    if (line) {
      drawFit(
        plot,
        line,
        shownPicks().filter((pick) => picks.phase[pick] === phase),
        { colour: phases[phase].colour, alpha: 0.7 },
      );
    }
  }
  if (selectionFit.value?.line) {
    drawFit(plot, selectionFit.value.line, [...state.selection], { colour: INK, dash: [6, 4] });
  }
}

function linesPanel() {
  const rows = (lines.value?.phases ?? []).map(({ phase, count, line }) => ({
    cells: [phaseChip(phase), countText(count), line?.velocity ?? '–', line?.intercept ?? '–'],
    choose: () => select(shownPicks().filter((pick) => state.survey.picks.phase[pick] === phase)),
  }));
  return [
    rows.length > 0 &&
      section(
        `Lines: ${shownSite() < 0 ? 'all picks' : siteTitle(state.site)}`,
        table(['Phase', 'Picks', units().velocity, `t₀, ${units().time}`], rows),
      ),
  ];
}

function termsPanel() {
  const chosen = chosenTerms();
  const suspects = chosen?.terms?.outliers ?? [];
  const rows = (terms.value?.phases ?? []).map((fit) => ({
    cells: [phaseChip(fit.phase), countText(fit.count), fit.terms?.velocity ?? '–', fit.terms?.rms ?? '–'],
    isChosen: fit === chosen,
    choose: () => set(settings, { phase: fit.phase }),
  }));
  const showSuspects = () => {
    select(suspects);
    set(settings, { showsAll: true });
  };
  return [
    allPicks().length > 0 &&
      section(
        'Time terms: whole survey',
        rows.length > 0
          ? table(['Phase', 'Picks', units().velocity, `Rms, ${units().time}`], rows)
          : muted(terms.error || (terms.value ? 'Give the picks of a refractor a phase, and its time terms appear here.' : 'Solving…')),
        suspects.length > 0 && button(`Select the ${counted(suspects.length, 'boxed outlier')}`, showSuspects),
        ...(chosen?.notes ?? []).map(caution),
      ),
  ];
}

function emptyText() {
  return allPicks().length === 0
    ? emptyState(
        'No picks yet',
        'Pick arrivals on the records, or put a picks.csv with shot, station and time_s in the folder.',
        button('Go to Records', () => update({ view: 'Records' })),
      )
    : shownPicks().length === 0
      ? emptyState(
          `${siteTitle(state.site)} has no picks`,
          'Choose another gather on the left.',
          button('Show all picks', () => set(settings, { showsAll: true })),
        )
      : [];
}

/** @returns {View} */
export function timesView() {
  /** @type {Plot} */
  const plot = new Plot({
    name: 'Travel times',
    title: () => (shownSite() < 0 ? 'All picks' : siteTitle(state.site)),
    axes: () => ({ x: lengthAxis(sides().size > 0 ? 'Offset' : 'Range'), y: reducedAxis() }),
    extent: () => layer.extent(),
    draw,
    hover: (at) => layer.hover(plot, at, `${lengthText(at.x)}  ·  ${timeText(at.y + reductionAt(at.x))}`),
    click: (at) => layer.click(plot, at),
    grab: (at) => layer.lasso(plot, at),
  });
  const below = termsPlot(chosenTerms);
  const hasUnlabelled = () => state.survey.picks.phase.includes(0);
  const reduction = reductionControl();
  const tools = region(
    () => [settings.showsAll, state.survey],
    () => [
      segments(
        [
          [false, 'This gather'],
          [true, 'All picks'],
        ],
        settings.showsAll,
        (showsAll) => set(settings, { showsAll }),
      ),
      checkbox('Fitted lines', settings.showsLines, (showsLines) => set(settings, { showsLines })),
      hasUnlabelled() && button('Label the unlabelled', () => edit('autolabel'), { title: 'Split the unlabelled first arrivals into branches' }),
    ],
    inline(),
  );
  const empty = region(() => [shownPicks()], emptyText, el('div', { className: 'empty' }));
  const side = [
    selectionPanel('Draw a loop round some picks to give them a phase, leave them out or fit a line.'),
    region(() => [lines.value], linesPanel),
    region(() => [terms.value, terms.error, settings.phase], termsPanel),
  ];
  return {
    title: 'Times',
    hint: 'Drag to lasso  ·  0–9 gives a phase  ·  X leaves out  ·  right drag pans  ·  ? lists the keys',
    element: viewFrame({
      tools: [reduction.element, tools.element],
      stage: [plot.element, below.element, empty.element],
      side: side.map((part) => part.element),
    }),
    bindings: [
      { keys: 'Drag', does: 'Lasso picks' },
      { keys: 'Ctrl + A', does: 'Select the picks shown', matches: ['Ctrl+a'], run: () => select(shownPicks()) },
      { keys: 'A', does: 'This gather, or all picks', matches: ['a'], run: () => set(settings, { showsAll: !settings.showsAll }) },
    ],
    render() {
      const version = state.status.surveyVersion;
      lines.follow({ site: shownSite(), version });
      terms.follow({ version });
      [reduction, tools, empty, ...side].forEach((part) => part.render());
      below.element.hidden = !chosenTerms()?.terms;
      plot.frame([shownSite(), shownPicks().length > 0], [shownSite(), shownPicks().length > 0, state.reduction]);
      below.frame([chosenTerms()?.phase, chosenTerms()?.terms?.site.length]);
      [plot, below].forEach((each) => each.paint());
    },
    fit: () => [plot, below].forEach((each) => each.forget()),
    figure: () => ({ site: shownSite(), phase: chosenTerms()?.terms ? chosenTerms()?.phase : -1 }),
  };
}
