import { byId, element, show, table } from './dom.js';
import * as format from './format.js';

const SOURCE_STATES = { running: 'good', stalled: 'bad', failed: 'bad' };

const state = (kind, text) => element('span', { 'data-state': kind }, text);
const problem = text => text && element('div.problem.small', {}, format.sentence(text));

const section = (title, headings, rows, ifEmpty) =>
  element('article.card', {}, element('h2', {}, title), rows.length > 0 ? table(headings, rows) : element('p.note', {}, ifEmpty));

const sourceCells = source => [
  [source.name, problem(source.problem)],
  state(SOURCE_STATES[source.state] ?? 'quiet', format.sentence(source.state)),
  source.description,
  format.duration(source.seconds),
  format.whole(source.lost_samples),
];

const outputCells = output => [
  [output.name, problem(output.problem)],
  output.problem ? state('bad', 'Failing') : state('good', 'Ready'),
  format.whole(output.delivered ?? 0),
  format.whole(output.waiting),
];

const storeCells = store => [
  [format.whole(store.pages), store.no_text && ', without text', problem(store.problem)],
  store.problem ? state('bad', `${format.whole(store.waiting)} in memory`) : state('good', 'Storing'),
  format.megabytes(store.bytes),
  store.keep_s ? format.duration(store.keep_s) : 'For good',
  format.whole(store.lost),
];

function banners({ alarms, outputs, collect }) {
  const banner = (kind, title, text) => element(kind, {}, element('b', {}, title), ` ${text}`);
  return [
    alarms.map(alarm => banner('p.banner', `Alarm, ${format.dayAndMinute(alarm.since)}:`, alarm.message)),
    outputs.filter(output => output.problem).map(output =>
      banner('p.banner.mild', `${output.name}:`, `${output.problem}. ${format.count(output.waiting, 'alert')} waiting.`)),
    collect?.problem && banner('p.banner.mild', 'Sites:', `${collect.problem}.`),
  ];
}

export function showStatus(status) {
  const { sources, outputs, store, collect } = status;
  show(byId('site'), status.site);
  show(byId('banners'), banners(status));
  show(byId('view-status'),
    section('Sources', ['Name', 'State', 'Signal', 'Read', 'Samples lost'], sources.map(sourceCells),
      'None. Name a SOURCE on the command line, or add a [[source]] to the settings file.'),
    collect && section('Sites', ['Name', 'Last delivery'],
      collect.sites.map(site => [site.name, format.ago(site.last_delivery, status.time)]), 'None has delivered since the start.'),
    section('Alerts', ['Output', 'State', 'Delivered', 'Waiting'], outputs.map(outputCells),
      'None. Add an [[output]] and a [[rule]] to a settings file, and give that with --config.'),
    section('Store', ['Pages', 'State', 'Size', 'Kept', 'Pages lost'], [storeCells(store)]));
}
