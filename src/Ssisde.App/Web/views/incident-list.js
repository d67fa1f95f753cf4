import { arrange, fillIfChanged, h, panel, setAttribute } from '../shared/dom.js';
import { fullTime, seconds, shortTime, zone } from '../shared/clock.js';
import { count, duration, fixed, number, signedPercent } from '../shared/format.js';
import { onRestyle } from '../shared/preferences.js';
import { badge } from '../shared/regime.js';

/** The symbols named in each line of an incident. The rest are a click away. */
const NAMED = 3;

// A symbol may be in an incident with several episodes. It is named for the first of them in the list.
function eachOnce(members) {
  const seen = new Set();
  return members.filter(({ symbol }) => !seen.has(symbol) && seen.add(symbol));
}

/** Incidents, newest first, each with the symbols that moved most and first. It is hidden while there is none. */
export class IncidentList {
  #list = h('ol.incidents');
  #items = new Map();
  #incidents = [];
  #options;

  /** Options: link(symbol, episode), isLive, signal. */
  constructor(options) {
    this.#options = options;
    this.element = panel('Incidents', h('span.unit', null, 'symbols that paged together'), h('div.scroll', null, this.#list));
    this.element.classList.add('market');
    this.element.hidden = true;
    onRestyle(() => this.show(this.#incidents), options.signal);
  }

  /** Takes the latest event of each incident. */
  show(incidents) {
    this.#incidents = incidents;
    this.element.hidden = incidents.length === 0;
    this.#items = new Map(incidents.map(incident => [incident.incident, this.#item(incident)]));
    arrange(this.#list, [...this.#items.values()]);
  }

  #item(incident) {
    const item = this.#items.get(incident.incident) ?? h('li');
    setAttribute(item, 'class', `${incident.severity} ${incident.state}`);
    fillIfChanged(item, `${incident.id} ${zone()}`, () => this.#content(incident, item.querySelector('details')?.open));
    return item;
  }

  #content({ members: episodes, severity, state, time, since }, isOpen) {
    const members = eachOnce(episodes);
    const [first] = members;
    const span = typeof time === 'number' ? number : duration;
    const later = member => (seconds(member.time) > seconds(first.time) ? `+${span(seconds(member.time) - seconds(first.time))}` : '');
    const name = (member, remark) =>
      h('a', { href: this.#options.link(member.symbol, member.episode) }, h('bdi', null, member.symbol), remark && ` ${remark}`);
    const moved = member => name(member, member.move == null ? '' : signedPercent(member.move, 2));
    const largest = eachOnce(episodes.toSorted((a, b) => Math.abs(b.move ?? 0) - Math.abs(a.move ?? 0)));
    const line = (label, names) => names.length > 0 && h('p', null, h('span.label', null, label), h('span.names', null, names));
    const open = this.#options.isLive ? 'Firing' : 'Open at the end';
    const status = h('span.state', null, state === 'resolved' ? `Resolved after ${span(seconds(time) - seconds(since))}` : open);
    return [
      h(
        'div.head',
        null,
        badge({ tone: severity, label: count(members.length, 'symbol') }),
        h('time', { title: fullTime(first.time) }, shortTime(first.time, undefined, since)),
      ),
      line('Moved most', largest.filter(member => member.move != null).slice(0, NAMED).map(moved)),
      line('Paged first', members.slice(0, NAMED).map(member => name(member, later(member)))),
      members.length > NAMED
        ? h(
            'details',
            { open: isOpen },
            h('summary.foot', null, status, ` · ${severity} · all ${fixed(members.length, 0)}`),
            h('span.names', null, largest.map(moved)),
          )
        : h('div.foot', null, status, ` · ${severity}`),
    ];
  }
}
