'use strict';

const REFRESH_MS = 2000;
const COLUMNS = { id: 'Page', time: 'Time', to: 'To', state: 'State', source: 'From', detail: '' };
const byId = id => document.getElementById(id);
const form = byId('send');

// An address that holds a password is refused by fetch, and a relative one would inherit it.
const api = name => new URL(`api/${name}`, location.origin + location.pathname);

function showTable(table, lines) {
  table.replaceChildren();
  if (lines.length === 0) {
    table.insertRow().insertCell().textContent = 'Nothing';
    return;
  }

  const head = table.createTHead().insertRow();
  for (const title of Object.values(COLUMNS)) {
    head.appendChild(document.createElement('th')).textContent = title;
  }

  const body = table.createTBody();
  for (const line of lines) {
    const row = body.insertRow();
    row.className = line.state;
    for (const column of Object.keys(COLUMNS)) {
      row.insertCell().textContent = column === 'time' ? new Date(line.time).toLocaleString() : line[column];
    }
  }
}

async function refresh() {
  try {
    const status = await (await fetch(api('queue'))).json();
    const isCut = status.waiting_count > status.waiting.length;
    byId('count').textContent = `${status.waiting_count} waiting${isCut ? `, the first ${status.waiting.length} shown` : ''}`;
    showTable(byId('waiting'), status.waiting);
    showTable(byId('finished'), status.finished);
    byId('link').textContent = 'Live';
  } catch {
    byId('link').textContent = 'Not answering';
  }
}

function showResult(text, isBad) {
  byId('result').textContent = text;
  byId('result').className = isBad ? 'bad' : '';
}

function showLength() {
  const length = form.elements.text.value.length;
  byId('length').textContent = length > 0 ? `${length} characters` : '';
}

async function send(event) {
  event.preventDefault();
  const button = form.querySelector('button');
  button.disabled = true;
  try {
    const response = await fetch(api('pages'), { method: 'POST', body: new URLSearchParams(new FormData(form)) });
    const answer = await response.json();
    showResult(response.ok ? `Queued as ${answer.ids.join(', ')}` : `Not sent: ${answer.error}`, !response.ok);
    if (response.ok) {
      form.reset();
      showLength();
      form.elements.to.focus();
    }
  } catch {
    showResult('The terminal did not answer. Look at the queue before sending again.', true);
  }

  button.disabled = false;
  await refresh();
}

form.addEventListener('submit', send);
form.elements.text.addEventListener('input', showLength);
setInterval(refresh, REFRESH_MS);
refresh();
