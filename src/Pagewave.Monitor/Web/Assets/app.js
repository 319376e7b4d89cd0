import { listen, poll, request } from './api.js';
import { refreshChannels } from './channels.js';
import { byId } from './dom.js';
import { moveFocus } from './feed-list.js';
import * as feed from './feed.js';
import { openNames } from './names.js';
import { isIgnored } from './page-row.js';
import { fillForm, focusSearch } from './search-form.js';
import { refreshSpectra } from './spectrum.js';
import { showStatus } from './status.js';

const VIEWS = ['pages', 'channels', 'names', 'status'];

let unseenPages = 0;

const restartStream = listen(onPage, onConnection);

const refreshStatus = poll(3, () => true, async () => {
  const status = await request('status').catch(error => {
    restartStream();
    throw error;
  });
  showStatus(status);
  feed.noteStatus(status);
});

function openView() {
  const [, name, query] = location.hash.match(/^#?(\w*)\??(.*)/);
  const view = VIEWS.includes(name) ? name : 'pages';
  const parameters = new URLSearchParams(query);
  VIEWS.forEach(other => byId(`view-${other}`).hidden = other !== view);
  document.querySelectorAll('nav a').forEach(link => link.ariaCurrent = link.hash === `#${view}` ? 'page' : null);
  scrollTo(0, 0);
  if (view === 'pages') {
    fillForm(parameters);
    feed.search();
  } else if (view === 'names') {
    openNames(parameters);
  }

  refreshChannels();
  refreshSpectra();
}

function showUnseen(count) {
  unseenPages = document.hidden ? count : 0;
  document.title = unseenPages > 0 ? `(${unseenPages}) Pagewave` : 'Pagewave';
}

function onPage(page, isNew) {
  feed.receive(page, isNew);
  showUnseen(unseenPages + (isNew && !isIgnored(page) ? 1 : 0));
}

function onConnection(isLive) {
  byId('link').textContent = isLive ? 'Live' : 'Not connected';
  byId('link').dataset.state = isLive ? 'good' : 'bad';
  if (isLive) {
    // Pages may have come before the stream began, or while it was broken.
    feed.catchUp();
    refreshStatus();
  }
}

function onKey(event) {
  const isTyping = event.target.matches('input:not([type=checkbox]), select');
  const action = { '/': focusSearch, j: () => moveFocus(1), k: () => moveFocus(-1) }[event.key];
  if (event.key === 'ArrowDown' && event.target.name === 'q') {
    event.preventDefault();
    moveFocus(1);
  } else if (action && !isTyping && !event.ctrlKey && !event.metaKey && !event.altKey && !byId('view-pages').hidden) {
    event.preventDefault();
    action();
  }
}

/** Choosing the system's own scheme goes back to following it. */
function switchTheme() {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const root = document.documentElement.dataset;
  const chosen = (root.theme || system) === 'dark' ? 'light' : 'dark';
  root.theme = chosen === system ? '' : chosen;
  localStorage.setItem('theme', root.theme);
}

document.documentElement.dataset.theme = localStorage.getItem('theme') ?? '';
byId('theme').addEventListener('click', switchTheme);
document.addEventListener('keydown', onKey);
document.addEventListener('visibilitychange', () => showUnseen(0));
addEventListener('hashchange', openView);
openView();
refreshStatus();
