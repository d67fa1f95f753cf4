import { arrange, fill, fillIfChanged, h, panel, setText } from '../shared/dom.js';
import { onRestyle } from '../shared/preferences.js';
import { badge, regime } from '../shared/regime.js';
import { AlertFeed } from './alert-feed.js';
import { ForecastCard } from './forecast-card.js';
import { equationOf, modelBrief, modelCard, modelHistory, verdictBadge } from './model-card.js';
import { derivation, isDerived, spreadFigures } from './spread.js';
import { SymbolCharts } from './symbol-charts.js';
import { figureTile, figuresOf } from './symbol-figures.js';

/** The page of one symbol, live or in a report. */
export class SymbolView {
  #state = h('span');
  #failure = h('p.banner.critical', { hidden: true });
  #derivation = h('span.unit');
  #brief = h('span.brief');
  #figures = h('dl.figures');
  #spread = h('dl.figures');
  #verdict = h('span');
  #model = h('div.halves');
  #episodes = [];
  #selected = null;
  #row = null;
  #runs = [];
  #feed;
  #charts;
  #forecast;
  #options;

  /** Options: zoom; home, the overview's address if there is one; link(symbol, episode); isLive; signal. */
  constructor(name, options) {
    this.#options = options;
    const { zoom, home, link, signal } = options;
    const pick = episode => {
      history.replaceState(null, '', link(name, episode.id));
      this.goTo(episode);
      this.#charts.element.scrollIntoView({ block: 'nearest' });
    };
    this.#charts = new SymbolCharts(zoom, signal);
    this.#forecast = new ForecastCard(signal);
    this.#feed = new AlertFeed({ ...options, pick });
    this.element = h(
      'main.symbol',
      null,
      h(
        'div.heading',
        null,
        home && h('a.back', { href: home }, '← All symbols'),
        h('h1', null, h('bdi', null, name)),
        this.#state,
        this.#derivation,
        this.#brief,
        this.#failure,
      ),
      this.#spread,
      this.#figures,
      h('div.body', null, this.#charts.element, h('div.side', null, this.#forecast.element, this.#feed.element)),
      panel('Model', this.#verdict, this.#model),
    );
    zoom.addEventListener('change', () => {
      if (zoom.pinned || !this.#selected) return;
      history.replaceState(null, '', link(name));
      this.#selected = null;
      this.showEpisodes(this.#episodes);
    });
    onRestyle(() => this.showModels(this.#runs), signal);
  }

  showRow(row) {
    this.#row = row;
    const state = regime(row);
    fillIfChanged(this.#state, JSON.stringify(state), () => [badge(state), !this.#options.isLive && h('span.unit', null, ' at the end')]);
    const waiting = row.missingLegs?.length > 0 && `It waits for ${row.missingLegs.join(' and ')}, of which no tick has come.`;
    this.#failure.hidden = !row.failure && !waiting;
    setText(this.#failure, row.failure ? `This symbol's estimates have stopped: ${row.failure}` : waiting || '');
    this.element.classList.toggle('derived', isDerived(row));
    const shift = row.hedge == null ? '' : ', shifted to start near zero';
    if (isDerived(row)) fillIfChanged(this.#derivation, row.formula + shift, () => derivation(row, this.#options.link, shift));
    showFigures(this.#spread, isDerived(row) ? spreadFigures(row, this.#runs[0]?.model) : []);
    showFigures(this.#figures, figuresOf(row));
  }

  /** Takes the columns of /api/v1/history, after the row, and what to say if they are empty. */
  showHistory(history, whyEmpty) {
    this.#charts.show(this.#row, history, whyEmpty);
    this.#forecast.show(this.#row, history);
  }

  showEpisodes(episodes) {
    this.#episodes = episodes;
    this.#feed.show(episodes, this.#selected);
    this.#charts.shade(episodes, this.#selected);
  }

  /** Takes what runsOf gives. */
  showModels(runs) {
    this.#runs = runs;
    const tooFew = this.#options.isLive ? 'No equation yet. The first fit needs more blocks.' : 'Too few blocks for a fit.';
    const none = equationOf(this.#row ?? {}) ?? tooFew;
    if (this.#row) this.showRow(this.#row);
    fill(this.#brief, runs.length > 0 && modelBrief(runs[0].model));
    fill(this.#verdict, runs.length > 0 && verdictBadge(runs[0].model));
    fill(this.#model, runs.length > 0 ? [modelCard(runs[0].model), modelHistory(runs)] : h('p.empty', null, none));
  }

  /** Zooms to an episode, with enough on each side to see what changed. One that is still open stays in view as it grows. */
  goTo(episode) {
    const { zoom } = this.#options;
    const [first, last] = zoom.extent;
    const least =
      typeof episode.first.time === 'number'
        ? (last - first) / 50
        : Math.max(180, (20 * (last - first)) / Math.max(this.#row?.blocks ?? 0, 200));
    const margin = Math.max((Math.min(episode.to, last) - episode.from) / 2, least);
    this.#selected = episode.id;
    zoom.pin(Math.min(episode.from, last) - margin, episode.to + margin);
    this.showEpisodes(this.#episodes);
  }
}

function showFigures(list, figures) {
  const tile = (figure, i) => {
    const element = list.children[i] ?? h('div');
    fillIfChanged(element, figure.join(), () => figureTile(figure));
    return element;
  };
  arrange(list, figures.map(tile));
}
