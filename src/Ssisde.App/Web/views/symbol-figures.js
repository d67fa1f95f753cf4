import { h } from '../shared/dom.js';
import { fullTime } from '../shared/clock.js';
import { DASH, count, duration, fixed, number, percent } from '../shared/format.js';
import { drift, holdsZero, interval, isSlow, priceFormat, unitsOf, volatility } from '../shared/units.js';

/** A symbol's latest numbers, each as [name, value, unit, remark]. */
export function figuresOf(row) {
  const [shown, sigma, mu] = [unitsOf(row), volatility(row), drift(row)];
  const skipped = Object.entries(row.skipped ?? {}).sort((a, b) => b[1] - a[1]);
  const leftOut = skipped.map(([reason, ticks]) => `${fixed(ticks, 0)} ${reason}`).join(', ');
  const unseen = shown.drift.isPercent ? `${number(50 * (mu.high - mu.low), 2)}%` : number((mu.high - mu.low) / 2, 2);
  const waiting = row.failure ? '' : 'warming up';
  const banded = (name, estimate, { format, unit }) =>
    estimate.value == null
      ? [name, DASH, '', waiting]
      : [name, format(estimate.value), unit, estimate.low == null ? '' : `95% band ${interval(estimate, format)}`];
  return [
    ['Price', priceFormat(row, row.symbol)(row.price), '', fullTime(row.time, isSlow(row) && row.time)],
    banded('Volatility', sigma, shown.volatility),
    holdsZero(mu)
      ? ['Drift', '≈ 0', `± ${unseen} ${shown.drift.unit}`, 'not distinguishable from zero']
      : banded('Drift', mu, shown.drift),
    [
      'Jumps',
      percent(row.jumpShare),
      row.jumpShare == null ? '' : 'of recent variance',
      !row.noise ? '' : `quote noise ${number(row.noise, 2)}`,
    ],
    ['Ticks', fixed(row.ticks, 0), `in ${count(row.blocks, 'block')}`, leftOut ? `left out: ${leftOut}` : 'none left out'],
    ...(row.feedAge === undefined
      ? []
      : [['Feed age', duration(row.feedAge), '', row.stale ? 'the feed is silent' : 'since a tick arrived']]),
  ];
}

export function figureTile([name, value, unit, remark]) {
  return [
    h('dt', null, name),
    h('dd', null, h('b', null, value), ' ', h('span.unit', null, unit)),
    h('dd.fine', null, remark),
  ];
}
