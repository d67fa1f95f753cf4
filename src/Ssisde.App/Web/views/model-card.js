import { h } from '../shared/dom.js';
import { fullTime, period, seconds } from '../shared/clock.js';
import { count, duration } from '../shared/format.js';
import { badge } from '../shared/regime.js';

/** Sets powers such as x^2 as superscripts, and keeps each term on one line. */
export function formula(text) {
  const glued = text
    .replace(/(^|[^e])-/g, '$1−')
    .replace(/(?<=[\d)]) (?=[a-z])/g, '\u00a0')
    .replace(/ ([+−]) /g, ' $1\u00a0');
  return glued.split(/\^(\d+)/).map((part, i) => (i % 2 ? h('sup', null, part) : part));
}

/** The equation in the units that people use, where the model has one. */
export function equationOf(model) {
  return model.readableEquation ?? model.equation;
}

export function verdictBadge(model) {
  return badge(model.noiseTest.passed ? { tone: 'good', label: 'Fits' } : { tone: 'doubt', label: 'Misses something' });
}

/** The equation in one line. It names its window, since its volatility is that window's average and not the latest. */
export function modelBrief(model) {
  const span = typeof model.end === 'string' ? duration(seconds(model.end) - seconds(model.start)) : count(model.blocks, 'block');
  return [h('span', null, h('span.unit', null, `Averaged over ${span}: `), formula(equationOf(model))), verdictBadge(model)];
}

/** A model event in words: the equation, what it means, whether it fits, and what to keep in mind. */
export function modelCard(model) {
  return h(
    'div.model',
    null,
    h('p.equation', null, formula(equationOf(model))),
    h('p', null, model.meaning),
    h('p', null, model.verdict),
    model.notes.length > 0 &&
      h(
        'ul.notes',
        null,
        model.notes.map(note => h('li', null, note)),
      ),
    h(
      'p.fine',
      null,
      `Fitted on ${count(model.blocks, 'block')}, ${period(model.start, model.end)}.`,
      typeof model.end === 'string' && ` X is the price${model.readableEquation ? '' : ' and t is in seconds'}.`,
    ),
  );
}

/** Joins refits that follow each other with the same terms. Both lists are newest first. */
export function runsOf(models) {
  const form = model => [model.drift, model.diffusion].map(terms => terms.map(term => term.term).join()).join(';');
  const runs = [];
  for (const model of models) {
    if (runs.length === 0 || form(runs.at(-1).model) !== form(model)) runs.push({ model, refits: 0, passed: 0 });
    const run = runs.at(-1);
    Object.assign(run, { from: model.end, refits: run.refits + 1, passed: run.passed + Number(model.noiseTest.passed) });
  }
  return runs;
}

// Two forms may read alike as equations, as a constant volatility and one in proportion to the price do.
function termsOf({ drift, diffusion }) {
  const named = (part, terms) => (terms.length ? `${part} in ${terms.map(one => one.term).join(', ')}` : `no ${part}`);
  const isConstant = diffusion.length === 1 && diffusion[0].term === '1';
  return `${named('drift', drift)}; ${isConstant ? 'constant volatility' : named('volatility', diffusion)}`;
}

/** Each form that the model has taken, with the last equation of that form. */
export function modelHistory(runs) {
  const when = (model, from, refits) => (refits > 1 ? period(from, model.end) : fullTime(from, model.start));
  return h(
    'div.history',
    null,
    h('h3.subhead', null, 'History, by change of terms'),
    h(
      'ol.runs',
      null,
      runs.map(({ model, from, refits, passed }) =>
        h(
          'li',
          { title: `${model.meaning} ${model.verdict}` },
          h('div', null, formula(equationOf(model)), h('span.fine', null, ' · ', formula(termsOf(model)))),
          h('div.fine', null, `${when(model, from, refits)} · ${passed} of ${count(refits, 'refit')} passed`),
        ),
      ),
    ),
  );
}
