// What a derived symbol's page has besides the rest: its legs, its level and bands, and for a pair its hedge ratio.
import { h } from '../shared/dom.js';
import { DASH, fixed, length, number, signed } from '../shared/format.js';
import { isSlow } from '../shared/units.js';
import { firstAtLeast } from '../charts/search.js';

/** The bands lie this many standard deviations from the level. */
export const BAND = 2;

/** There are as many colours for legs. A longer formula shows its first ones. */
const MOST_LEGS = 4;

export const SPREAD_LINES = [
  { key: 'spreadMean', label: 'Level', tone: 'level', dash: [4, 3], band: ['bandLow', 'bandHigh'] },
  { key: 'price', label: 'Value', tone: 'price' },
];

export function isDerived(row) {
  return row?.legs?.length > 0;
}

/** The formula and a remark on it, with a link to each leg. */
export function derivation(row, link, remark = '') {
  const legs = row.legs.map((leg, i) => [i > 0 && ', ', h('a.back', { href: link(leg) }, h('bdi', null, leg))]);
  return [h('bdi', null, `= ${row.formula}`), remark, ' · legs ', legs];
}

// The level has as many decimals as two digits of the standard deviation need.
function levelOf({ spreadMean, spreadDeviation }) {
  const decimals = 1 - Math.floor(Math.log10(spreadDeviation || 1));
  return `level ${fixed(spreadMean, decimals)}, deviation ${number(spreadDeviation, 2)}`;
}

/** The spread's numbers, each as [name, value, unit, remark]. */
export function spreadFigures(row, model) {
  const isModelTime = typeof row.time === 'number';
  const span = time => (time == null ? 'no end' : isModelTime ? number(time) : length(time, isSlow(row)));
  const clock = isModelTime ? '' : isSlow(row) ? 'on the calendar' : 'of trading';
  const range = model?.halfLifeLow == null ? '' : `95% band ${span(model.halfLifeLow)} to ${span(model.halfLifeHigh)}`;
  const level = row.spreadMean == null ? 'warming up' : levelOf(row);
  return [
    ['Z-score', row.zScore == null ? DASH : `${row.zScore > 0 ? '+' : ''}${fixed(row.zScore, 1)}`, 'standard deviations', level],
    model?.halfLife == null
      ? ['Half-life', model ? 'None' : DASH, '', model ? 'the data shows no reversion' : 'warming up']
      : ['Half-life', span(model.halfLife), clock, range],
    ...(row.hedge == null
      ? []
      : [
          ['Hedge ratio', number(row.hedge, 4), `± ${number(row.hedgeError, 2)}`, '± is one standard error'],
          ['Correlation', fixed(row.correlation, 2), '', "of the legs' changes"],
        ]),
  ];
}

/** The level and its bands, as columns. */
export function bandColumns({ spreadMean, spreadDeviation }) {
  const edge = sign => spreadMean.map((mean, i) => (mean == null || !spreadDeviation[i] ? null : mean + sign * BAND * spreadDeviation[i]));
  return { spreadMean, spreadDeviation, bandLow: edge(-1), bandHigh: edge(1) };
}

export function zNote({ price: value, spreadMean, spreadDeviation }, i) {
  const z = spreadDeviation[i] > 0 && value[i] != null ? `z = ${signed((value[i] - spreadMean[i]) / spreadDeviation[i], 2)}, ` : '';
  return `${z}band ± ${BAND} standard deviations`;
}

export function legLines(legs, history) {
  const lines = legs.slice(0, MOST_LEGS).map((label, i) => ({ key: `leg${i + 1}`, label, tone: `leg${i + 1}` }));
  return lines.filter(line => history[line.key]);
}

/** Each leg's change since a time, as a share of its price then, so that legs of any size share an axis. */
export function rebased(table, lines, from) {
  const start = firstAtLeast(table.time, from);
  const changes = ({ key }) => {
    const base = table[key].find((value, i) => i >= start && value != null);
    return [key, table[key].map(value => (value == null || !base ? null : (value - base) / Math.abs(base)))];
  };
  return { time: table.time, axis: table.axis, ...Object.fromEntries(lines.map(changes)) };
}
