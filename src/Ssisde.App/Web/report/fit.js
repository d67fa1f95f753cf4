// The report of a fit: each symbol's equation, and the paper's figures.
import { fill, h, panel, table } from '../shared/dom.js';
import { count, fixed, number } from '../shared/format.js';
import { onRestyle } from '../shared/preferences.js';
import { equationOf, formula, modelCard, verdictBadge } from '../views/model-card.js';
import { derivation, isDerived } from '../views/spread.js';
import { inOwnUnits } from './fit-units.js';
import { data, link, start } from './frame.js';
import { curveFigures, pathFigures } from './path-figures.js';
import { spreadPanels } from './spread-figures.js';
import { validationFigures } from './validation-figures.js';

const fits = data.fits.map(inOwnUnits);

function evidence({ drift, diffusion, noiseTest }, unit) {
  const terms = (part, list) =>
    list.map(({ term, coefficient, error }) => [[part, formula(term)], number(coefficient, 5), number(error, 2)]);
  return h(
    'div.evidence',
    null,
    table(
      [unit ? `Term, in price units and ${unit}s` : 'Term', 'Coefficient', 'Standard error'],
      [...(drift.length ? terms('Drift: ', drift) : [['Drift: none', '', '']]), ...terms('Diffusion: ', diffusion)],
    ),
    table(
      ['Recovered noise', 'Found', 'If Brownian'],
      [
        ['Variance', fixed(noiseTest.variance, 2), '1'],
        ['Autocorrelation', fixed(noiseTest.autocorrelation, 2), '0'],
        ['Excess kurtosis', fixed(noiseTest.excessKurtosis, 2), '0'],
      ],
    ),
  );
}

function showFit(content, fit, signal) {
  const { model, path, validation } = fit;
  const card = h('div', null, modelCard(model));
  const back = fits.length > 1 && h('a.back', { href: '#' }, '← All symbols');
  const formulaOf = isDerived(model) && h('span.unit', null, derivation(model, link));
  onRestyle(() => fill(card, modelCard(model)), signal);
  content.append(
    h(
      'main.fit',
      null,
      h('div.heading', null, back, h('h1', null, h('bdi', null, model.symbol)), formulaOf),
      panel('Model', verdictBadge(model), h('div.pair', null, card, evidence(model, fit.unit))),
      isDerived(model) && spreadPanels(fit, signal),
      path
        ? [pathFigures(fit, signal), curveFigures(fit, signal), validation && validationFigures(fit, signal)]
        : h('p.empty', null, 'This report has no room for the figures of this symbol. Fit it alone to see them.'),
    ),
  );
}

function showList(content) {
  const rows = fits.map(({ model }) => [
    h('a', { href: link(model.symbol) }, h('bdi', null, model.symbol)),
    formula(equationOf(model)),
    model.meaning,
    verdictBadge(model),
  ]);
  content.append(
    h('main.fit.list', null, panel('Models', null, h('div.scroll', null, table(['Symbol', 'Equation', 'Meaning', 'Verdict'], rows)))),
  );
}

start(
  {
    kind: 'Fit report',
    subject: fits.length === 1 ? fits[0].model.symbol : count(data.symbolCount, 'symbol'),
    hasClock: fits.some(({ model }) => typeof model.end === 'string'),
    remarks: [
      fits.length < data.symbolCount && `It lists ${fixed(fits.length, 0)}: the derived symbols, then the longest paths.`,
      fits.some(fit => !fit.path) && `It has figures for the first ${fits.filter(fit => fit.path).length}.`,
      fits.some(fit => fit.path?.thinned) && 'Long paths are thinned, keeping their extremes.',
    ],
  },
  (content, query, signal) => {
    const fit = fits.length === 1 ? fits[0] : fits.find(one => one.model.symbol === query.get('symbol'));
    if (fit) showFit(content, fit, signal);
    else showList(content);
    window.scrollTo(0, 0);
  },
);
