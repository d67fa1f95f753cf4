import { arrange, fillIfChanged, h, panel, select, setAttribute, setText } from '../shared/dom.js';
import { fullTime, shortTime, zone, zoneName } from '../shared/clock.js';
import { RANK } from '../shared/episodes.js';
import { duration, fixed, number, signedPercent } from '../shared/format.js';
import { onRestyle } from '../shared/preferences.js';
import { badge, kindName } from '../shared/regime.js';

const PAGE = 100;
const LEVELS = [
  ['info', 'All'],
  ['warning', 'Warning and up'],
  ['critical', 'Critical'],
];

/** A list of episodes, those that fire first. Each is a link to its place on the charts. */
export class AlertFeed {
  #list = h('ol.feed');
  #empty = h('p.empty');
  #zone = h('span.unit');
  #more = h('button.more', { type: 'button', hidden: true, onclick: () => this.#showMore() });
  #items = new Map();
  #episodes = [];
  #selected = null;
  #least = 'info';
  #most = PAGE;
  #options;

  /** Options: link(symbol, episode) gives an address; pick(episode) takes a plain click instead; hasSymbols; isLive; signal. */
  constructor(options) {
    this.#options = options;
    const levels = select('Least severity', LEVELS, this.#least, least => {
      this.#least = least;
      this.#render();
    });
    this.element = panel('Alerts', [this.#zone, levels], h('div.scroll', null, this.#list, this.#empty, this.#more));
    this.element.classList.add('alerts');
    onRestyle(() => this.#render(), options.signal);
  }

  show(episodes, selected = null) {
    const isNewChoice = selected !== this.#selected;
    [this.#episodes, this.#selected] = [episodes, selected];
    this.#render();
    const item = isNewChoice && this.#list.querySelector('[aria-current=true]');
    const view = this.#list.parentElement;
    if (item) view.scrollTop = Math.min(Math.max(view.scrollTop, item.offsetTop + item.offsetHeight - view.clientHeight), item.offsetTop);
  }

  #showMore() {
    this.#most += PAGE;
    this.#render();
  }

  #render() {
    const urgency = episode => Number(Boolean(this.#options.isLive) && !episode.resolved);
    const wanted = this.#episodes
      .filter(episode => RANK[episode.worst.severity] >= RANK[this.#least])
      .sort((a, b) => urgency(b) - urgency(a));
    this.#items = new Map(
      wanted.filter((episode, i) => i < this.#most || episode.id === this.#selected).map(episode => [episode.key, this.#item(episode)]),
    );
    arrange(this.#list, [...this.#items.values()]);
    setText(this.#zone, typeof wanted[0]?.first.time === 'string' ? `${zoneName()} time` : '');
    setText(
      this.#empty,
      this.#episodes.length ? 'None at this severity.' : this.#options.isLive ? 'No alerts. They appear here as they fire.' : 'No alerts.',
    );
    setText(this.#more, `Show more of the ${fixed(wanted.length, 0)}`);
    [this.#empty.hidden, this.#more.hidden] = [wanted.length > 0, wanted.length <= this.#most];
  }

  #item(episode) {
    const { link, pick } = this.#options;
    const onclick = event => {
      if (!pick || event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      pick(episode);
    };
    const item = this.#items.get(episode.key) ?? h('li', null, h('a', { href: link(episode.symbol, episode.id), onclick }));
    const isSelected = episode.id === this.#selected;
    setAttribute(item, 'class', `${episode.worst.severity} ${episode.resolved ? 'resolved' : 'firing'}`);
    setAttribute(item, 'aria-current', isSelected);
    const key = [episode.events.length, isSelected, zone(), new Date().getHours()].join();
    fillIfChanged(item.firstChild, key, () => this.#content(episode, isSelected));
    return item;
  }

  #content({ symbol, first, worst, resolved, kinds, events, from, to }, isSelected) {
    const length = typeof first.time === 'number' ? number(to - from) : duration(to - from);
    const time = (alert, near) =>
      h('time', { title: fullTime(alert.time, first.since) }, shortTime(alert.time, near, first.since));
    const others = kinds.filter(kind => kind !== first.kind).map(kind => kindName(kind).toLowerCase());
    const state = resolved ? `Resolved after ${length}` : this.#options.isLive ? 'Firing' : 'Open at the end';
    const remarks = [worst.severity, sizeOf(events), others.length > 0 && `also ${others.join(', ')}`];
    return [
      h(
        'div.head',
        null,
        this.#options.hasSymbols && h('bdi.name', null, symbol),
        badge({ tone: worst.severity, label: kindName(first.kind) }),
        time(first),
      ),
      events
        .filter(alert => isSelected || alert === first || alert === worst)
        .map(alert => h('p', null, alert !== first && [time(alert, from), ' '], withoutSymbol(alert))),
      h('div.foot', null, h('span.state', null, state), remarks.filter(Boolean).map(remark => [' · ', h('span', null, remark)])),
    ];
  }
}

// The largest move of an episode, in percent and in the symbol's usual days.
function sizeOf(events) {
  const size = alert => Math.abs(alert.move ?? alert.usualDays ?? 0);
  const { move, usualDays } = events.reduce((most, alert) => (size(alert) > size(most) ? alert : most));
  const parts = [move != null && signedPercent(move, 2), usualDays != null && `${number(Math.abs(usualDays), 2)}× a usual day`];
  return parts.some(Boolean) && `largest move ${parts.filter(Boolean).join(', ')}`;
}

// A message begins with its symbol, which the list shows already.
function withoutSymbol({ symbol, message }) {
  const rest = message.startsWith(`${symbol}: `)
    ? message.slice(symbol.length + 2)
    : message.startsWith(`${symbol} `)
      ? message.slice(symbol.length + 1)
      : '';
  return rest ? rest[0].toUpperCase() + rest.slice(1) : message;
}
