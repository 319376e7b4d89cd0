const WINDOW_MS = 60_000;

export const timeOf = page => Date.parse(page.monitor.time);

export const newestFirst = (a, b) => timeOf(b) - timeOf(a) || b.id - a.id;

/** A recording that does not say when it began is stored within moments; its offsets tell how far apart its pages were. */
const distanceMs = (a, b) =>
  Math.max(Math.abs(timeOf(a) - timeOf(b)), a.time || b.time ? 0 : Math.abs(a.offset_s - b.offset_s) * 1000 || 0);

/**
 * Gathers the pages that carry one text within a minute of the first. Pages without text stay apart, so a tone call is never
 * taken for a copy of the text that follows it. Takes pages newest first; gives rows newest first, each oldest page first.
 */
export function fold(pages) {
  const rows = [];
  const latestByText = new Map();
  for (const page of pages.toReversed()) {
    const key = `${page.type} ${page.text}`;
    const row = page.text && latestByText.get(key);
    if (row && distanceMs(row[0], page) <= WINDOW_MS) {
      row.push(page);
    } else {
      rows.push([page]);
      latestByText.set(key, rows.at(-1));
    }
  }

  return rows.reverse();
}
