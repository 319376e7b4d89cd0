/** The parameters that have a value, as a query string. */
export const queryOf = parameters => new URLSearchParams(Object.entries(parameters).filter(([, value]) => value)).toString();

/** Throws an error with the server's own words if it refuses. */
export async function request(path, parameters = {}, options = {}) {
  // Built from the origin, since fetch refuses an address that inherits a password from the address bar.
  const url = new URL(`api/${path}?${queryOf(parameters)}`, location.origin + location.pathname);
  const response = await fetch(url, { signal: AbortSignal.timeout(30_000), ...options });
  const answer = await response.json().catch(() => ({}));
  if (!response.ok) {
    throw new Error(answer.error ?? `the monitor answered ${response.status}`);
  }

  return answer;
}

/** Runs a job now and then, while it is wanted and the tab can be seen. Returns a function that runs it at once. */
export function poll(seconds, isWanted, job) {
  let isBusy = false;
  let isOwed = false;
  async function run() {
    isOwed = isBusy;
    if (!isBusy && !document.hidden && isWanted()) {
      isBusy = true;

      // A lost connection is shown in one place, by the event stream.
      await job().catch(error => console.debug(error));
      isBusy = false;
      if (isOwed) {
        run();
      }
    }
  }

  setInterval(run, seconds * 1000);
  document.addEventListener('visibilitychange', run);
  return run;
}

/**
 * Follows the event stream for good. It starts afresh after a break, since the feed fetches what it missed, and a week's
 * pages one by one would be too many. Returns a function that declares it broken, which a quiet network does not do.
 */
export function listen(onPage, onState) {
  let stream;
  function open() {
    stream = new EventSource('api/events');
    for (const kind of ['page', 'update']) {
      stream.addEventListener(kind, event => onPage(JSON.parse(event.data), kind === 'page'));
    }

    stream.addEventListener('open', () => onState(true));
    stream.addEventListener('error', restart);
  }

  function restart() {
    if (stream) {
      stream.close();
      stream = undefined;
      onState(false);
      setTimeout(open, 2000);
    }
  }

  open();
  return restart;
}
