import { fill, fillIfChanged, h, panel, table } from '../shared/dom.js';
import { DASH, fixed, horizon, percent } from '../shared/format.js';
import { isSlow, priceFormat } from '../shared/units.js';
import { Chart } from '../charts/chart.js';
import { breakAtGaps } from '../charts/columns.js';
import { coneOf } from '../charts/cone.js';
import { firstAtLeast } from '../charts/search.js';

/** The price is shown for this many horizons back, and for no fewer points, so that the cone has something to be judged against. */
const [HORIZONS_BACK, LEAST_POINTS] = [2, 20];

/** With fewer outcomes, a 95% band's coverage has a standard error above two points, and is shown as provisional. */
const ENOUGH_SCORED = 100;

const HEADERS = [
  ['Ahead', 'A day is a trading day.'],
  ['95% band', 'Where the price should be at that time, 19 times in 20.'],
  ['Held', 'The share of past outcomes inside the 95% and the 99% band.'],
  ['Loss', "The error of past forecasts of variance (QLIKE) as a share of an EWMA's. Below 1 is better than the EWMA."],
];

/** The latest forecasts: the cone of the chosen horizon, and each horizon's band beside the record of its past forecasts. */
export class ForecastCard {
  #figure = h('div.cone');
  #record = h('div');
  #note = h('p.fine');
  #chart = null;
  #chosen = null;
  #cone = null;
  #shown = [];
  #signal;

  constructor(signal) {
    this.#signal = signal;
    const key = h('span.unit', null, h('i.swatch.inner'), '95%', h('i.swatch'), '99%');
    this.element = panel('Forecast', key, this.#figure, this.#record, this.#note);
    this.element.classList.add('forecast');
    this.element.hidden = true;
  }

  show(row, history) {
    this.#shown = [row, history];
    const forecasts = row?.forecasts ?? [];
    this.element.hidden = forecasts.length === 0;
    if (this.element.hidden) return;
    const chosen = forecasts.find(one => one.horizon === this.#chosen) ?? forecasts[forecasts.length >> 1];
    this.#cone = coneOf(row, history, chosen.horizon);
    this.#figure.hidden = !this.#cone || !(history?.time.length > 1);
    if (!this.#figure.hidden) this.#draw(row, history, chosen.horizon);
    const rows = forecasts.map(one => cells(row, one));
    fillIfChanged(this.#record, JSON.stringify([rows, chosen.horizon]), () => this.#table(forecasts, rows, chosen));
    fill(this.#note, remark(chosen));
  }

  #draw(row, history, length) {
    const start = Math.min(firstAtLeast(history.time, this.#cone.from - HORIZONS_BACK * length), history.time.length - LEAST_POINTS);
    const tail = column => column.slice(Math.max(start, 0));
    if (!this.#chart) {
      this.#chart = new Chart({
        title: 'Forecast',
        format: priceFormat(row),
        lines: [{ key: 'price', tone: 'price' }],
        isClock: typeof row.time === 'string',
        isSlow: isSlow(row),
        cone: () => this.#cone,
        mostAhead: Infinity,
        signal: this.#signal,
      });
      fill(this.#figure, this.#chart.element);
    }

    // Long blocks would leave the cone a sliver, so no more than a few horizons of open time are in view.
    const recent = breakAtGaps({ time: tail(history.time), price: tail(history.price) }, tail(history.afterGap));
    const most = Math.max(2 * HORIZONS_BACK * (this.#cone.to - this.#cone.from), LEAST_POINTS * (row.pace ?? 0));
    const oldest = recent.axis.timeAt(recent.axis.placeOf(this.#cone.from) - most);
    this.#chart.show(recent, [Math.max(recent.time[0], oldest), this.#cone.from]);
  }

  #table(forecasts, rows, chosen) {
    const choose = one => {
      this.#chosen = one.horizon;
      this.show(...this.#shown);
      this.#record.querySelector('[aria-pressed=true]').focus();
    };
    const button = (one, text) => h('button', { type: 'button', 'aria-pressed': String(one === chosen), onclick: () => choose(one) }, text);
    const record = (one, text) => h(one.scored < ENOUGH_SCORED ? 'span.unit' : 'span', null, text);
    return table(
      HEADERS.map(([text, title]) => h('span', { title }, text)),
      rows.map(([ahead, band, ...past], i) => [button(forecasts[i], ahead), band, ...past.map(text => record(forecasts[i], text))]),
    );
  }
}

function cells(row, one) {
  // Two digits of the band's width are all that a forecast knows.
  const decimals = 1 - Math.floor(Math.log10(one.high95 - one.low95 || 1));
  return [
    horizon(one.horizon, typeof row.time === 'number'),
    one.low95 == null ? DASH : `${fixed(one.low95, decimals)} to ${fixed(one.high95, decimals)}`,
    one.coverage95 == null ? DASH : `${fixed(100 * one.coverage95, 0)}%, ${fixed(100 * one.coverage99, 0)}%`,
    one.loss != null && one.ewmaLoss > 0 ? `${fixed(one.loss / one.ewmaLoss, 2)}×` : DASH,
  ];
}

function remark({ scored, coverage95, coverage99, loss, ewmaLoss }) {
  if (!scored) return 'No forecast for this horizon has been scored here yet, so there is no record to judge it by.';
  const held = `Of ${fixed(scored, 0)} past outcomes, the 95% band held ${percent(coverage95)} and the 99% band ${percent(coverage99)}.`;
  const lost = loss == null || ewmaLoss == null ? '' : ` Loss ${fixed(loss, 2)}, against an EWMA's ${fixed(ewmaLoss, 2)}.`;
  return `${held}${scored < ENOUGH_SCORED ? ' That is too few to judge by.' : ''}${lost}`;
}
