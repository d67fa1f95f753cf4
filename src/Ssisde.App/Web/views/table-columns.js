// The overview's columns. Each has what it sorts by, and gives a cell as [a key that changes when the cell must, its builder].
import { h } from '../shared/dom.js';
import { DASH, duration, fixed } from '../shared/format.js';
import { badge, regime } from '../shared/regime.js';
import { drift, holdsZero, interval, priceFormat, unitsOf, volatility } from '../shared/units.js';
import { sparkline } from '../charts/sparkline.js';
import { equationOf, formula } from './model-card.js';

const plain = text => [text, () => text];

function withUnit(text, unit, title, isQuiet) {
  return [text + title, () => h(isQuiet ? 'span.unit' : 'span', { title }, text, unit && h('span.unit', null, ` ${unit}`))];
}

function volatilityCell(row) {
  const [estimate, { format, unit, short }] = [volatility(row), unitsOf(row).volatility];
  return estimate.value == null ? plain(DASH) : withUnit(format(estimate.value), short, `95% band ${interval(estimate, format)} ${unit}`);
}

function driftCell(row) {
  const [estimate, { format, unit, short }] = [drift(row), unitsOf(row).drift];
  const band = `95% band ${interval(estimate, format)} ${unit}`;
  if (estimate.value == null) return plain(DASH);
  return holdsZero(estimate)
    ? withUnit('≈ 0', '', `Not distinguishable from zero: ${band}`, true)
    : withUnit(format(estimate.value), short, band);
}

// The unit of time is left to the tooltip, for room.
function equationCell(equation) {
  return [equation ?? '', () => h('span', { title: equation }, formula(equation?.replace(/, t in years$/, '') ?? DASH))];
}

// The latest volatility against the median of the sparkline.
function rise({ sparkline: recent }) {
  const known = Float64Array.from((recent ?? []).filter(value => value > 0)).sort();
  return known.length > 1 ? recent.at(-1) / known[known.length >> 1] : null;
}

export function tableColumns(link, isLive) {
  return [
    {
      key: 'symbol',
      title: 'Symbol',
      isRising: true,
      cell: row => [row.symbol, () => h('a', { href: link(row.symbol), title: row.symbol }, h('bdi', null, row.symbol))],
    },
    { key: 'price', title: 'Price', value: row => row.price, cell: row => plain(priceFormat(row, row.symbol)(row.price)) },
    {
      key: 'volatility',
      title: 'Volatility',
      help: 'Without jumps. A percentage is for a year.',
      value: row => volatility(row).value,
      cell: volatilityCell,
    },
    {
      key: 'recent',
      title: isLive ? 'Recent vol' : 'Past vol',
      help: 'Volatility over time. Sorts by the latest value against the median.',
      value: rise,
      cell: row => [row.sparkline, () => sparkline(row.sparkline)],
    },
    {
      key: 'drift',
      title: 'Drift',
      help: '≈ 0: not distinguishable from zero at 95%. bp/h: basis points an hour. /yr: a year.',
      value: row => (holdsZero(drift(row)) ? 0 : drift(row).value),
      cell: driftCell,
    },
    {
      key: 'regime',
      title: 'Regime',
      value: row => regime(row).rank,
      cell: row => [JSON.stringify(regime(row)), () => badge(regime(row))],
    },
    {
      key: 'model',
      title: 'Model',
      cell: row => equationCell(equationOf(row)),
      isFixed: true,
    },
    { key: 'alerts', title: 'Alerts', help: 'Episodes so far.', value: row => row.alerts, cell: row => plain(fixed(row.alerts, 0)) },
    isLive
      ? {
          key: 'age',
          title: 'Feed age',
          help: 'Since a tick last arrived.',
          value: row => row.feedAge,
          cell: row => plain(duration(row.feedAge)),
        }
      : { key: 'ticks', title: 'Ticks', value: row => row.ticks, cell: row => plain(fixed(row.ticks, 0)) },
  ];
}
