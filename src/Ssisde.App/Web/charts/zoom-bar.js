import { h, setText } from '../shared/dom.js';
import { period } from '../shared/clock.js';
import { onRestyle } from '../shared/preferences.js';
import { ZOOM_HELP, ZOOM_KEYS } from './gestures.js';

const DAY = 86400;
const FAST_SPANS = Object.entries({ '5m': 300, '30m': 1800, '2h': 7200, '1d': DAY, '1w': 7 * DAY, '1M': 31 * DAY, '1Y': 366 * DAY });
const SLOW_SPANS = Object.entries({ '1M': 31 * DAY, '6M': 183 * DAY, '1Y': 366 * DAY, '5Y': 1827 * DAY });

/** Buttons that move a zoom, and the range in words. Spans longer than the data are not offered. */
export function zoomBar(zoom, { isClock, isSlow }, signal) {
  const button = (text, label, onclick) => h('button', { type: 'button', 'aria-label': label, title: label, onclick }, text);
  const spans = [...(isSlow ? SLOW_SPANS : isClock ? FAST_SPANS : []), ['All', Infinity]].map(([text, span]) => ({
    span,
    element: button(text, span === Infinity ? 'Show all' : `Show the last ${text}`, () => zoom.follow(span)),
  }));
  const range = h('span.range');
  const update = () => {
    const length = zoom.extent[1] - zoom.extent[0];
    for (const { span, element } of spans) {
      element.hidden = span !== Infinity && span >= length;
      element.setAttribute('aria-pressed', !zoom.pinned && (zoom.span >= length ? Infinity : zoom.span) === span);
    }
    const ends = isSlow && zoom.range[1] - zoom.range[0] > 10 * DAY ? zoom.range.map(time => Math.floor(time / DAY) * DAY) : zoom.range;
    setText(range, period(...ends.map(time => (isClock ? new Date(time * 1000).toISOString() : time))));
  };
  for (const type of ['change', 'grow']) zoom.addEventListener(type, update, { signal });
  onRestyle(update, signal);
  update();
  return h(
    'div.zoom-bar',
    null,
    h(
      'div.buttons',
      { role: 'group', 'aria-label': 'Time shown' },
      spans.map(span => span.element),
    ),
    h(
      'div.buttons',
      { role: 'group', 'aria-label': 'Zoom' },
      button('←', 'Earlier', () => zoom.pan(-0.5)),
      button('−', 'Zoom out', () => zoom.scale(2)),
      button('+', 'Zoom in', () => zoom.scale(0.5)),
      button('→', 'Later', () => zoom.pan(0.5)),
    ),
    range,
    h('span.help', { title: ZOOM_KEYS }, ZOOM_HELP),
  );
}
