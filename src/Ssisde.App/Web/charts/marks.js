// What is drawn behind a chart's lines. Positions are in the canvas's own pixels.
import { RANK } from '../shared/episodes.js';
import { kindName } from '../shared/regime.js';
import { FONT, colour } from './palette.js';

function write(plot, text, x, y, tone) {
  Object.assign(plot.ctx, { fillStyle: colour(tone), textAlign: 'left', textBaseline: 'top' });
  plot.ctx.fillText(text, x, y);
}

function measure(plot, text) {
  plot.ctx.font = FONT.replace('11', 11 * devicePixelRatio);
  return plot.ctx.measureText(text).width;
}

export function drawZero(plot) {
  const { left, width } = plot.bbox;
  plot.ctx.fillStyle = colour('muted', 0.7);
  plot.ctx.fillRect(left, Math.round(plot.valToPos(0, 'y', true)), width, devicePixelRatio);
}

/** Shades each episode from its onset to its end, in its severity's colour. With labels, names the worst that there is room for. */
export function drawEpisodes(plot, episodes, selected, hasLabels) {
  const {
    ctx,
    bbox: { left, top, width, height },
    scales: { x },
  } = plot;
  const pixel = devicePixelRatio;
  const taken = [];
  const axis = plot.openTime();
  const placed = episodes.map(one => ({ ...one, from: axis.placeOf(one.from), to: axis.placeOf(one.to) }));
  const worstFirst = (a, b) => RANK[b.worst.severity] - RANK[a.worst.severity] || a.from - b.from;
  for (const episode of placed.filter(one => one.to >= x.min && one.from <= x.max).sort(worstFirst)) {
    const tone = episode.worst.severity;
    const end = Math.min(episode.to, x.max, plot.data[0].at(-1));
    const start = Math.min(plot.valToPos(Math.max(episode.from, x.min), 'x', true), left + width - 3 * pixel);
    const length = Math.max(plot.valToPos(end, 'x', true) - start, 3 * pixel);
    ctx.fillStyle = colour(tone, (hasLabels ? 0.09 : 0.06) * (length < 12 * pixel ? 2 : 1));
    ctx.fillRect(start, top, length, height);
    if (!hasLabels) continue;
    ctx.fillStyle = colour(tone);
    ctx.fillRect(start, top, length, (episode.id === selected ? 4 : 2) * pixel);
    const label = kindName(episode.first.kind);
    const room = measure(plot, label) + 8 * pixel;
    const at = Math.min(start, left + width - room);
    if (taken.every(([from, to]) => at >= to || at + room <= from) && (episode.from >= x.min || length >= room)) {
      write(plot, label, at + 4 * pixel, top + 7 * pixel, tone);
      taken.push([at, at + room]);
    }
  }
}

/** A labelled vertical line. Rules that share a place take different rows. */
export function drawRule(plot, x, label, tone, row) {
  const {
    ctx,
    bbox: { left, top, width, height },
  } = plot;
  const [at, pixel, room] = [Math.round(plot.valToPos(x, 'x', true)), devicePixelRatio, measure(plot, label)];
  ctx.fillStyle = colour(tone);
  for (let y = 4 * row * pixel; y < height - 4 * pixel; y += 8 * pixel) ctx.fillRect(at, top + y, pixel, 4 * pixel);
  write(plot, label, at + room + 6 * pixel > left + width ? at - room - 5 * pixel : at + 6 * pixel, top + (2 + 14 * row) * pixel, tone);
}
