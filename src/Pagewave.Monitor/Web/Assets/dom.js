// Elements are built only here, from text nodes and attributes, so that nothing from the air is ever read as HTML.

export const byId = id => document.getElementById(id);

const isShown = child => child !== undefined && child !== null && child !== false;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes).filter(([, value]) => isShown(value))) {
    if (name.startsWith('on')) {
      node.addEventListener(name.slice(2), value);
    } else if (name.startsWith('--')) {
      node.style.setProperty(name, value);
    } else {
      node.setAttribute(name, value);
    }
  }

  node.append(...children.flat(Infinity).filter(isShown));
  return node;
}

/** `tag` may carry classes, as in "p.soft.small". */
export function element(tag, attributes = {}, ...children) {
  const [name, ...classes] = tag.split('.');
  return fill(document.createElement(name), { class: classes.join(' ') || null, ...attributes }, children);
}

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const dot = color => element('span.dot', { '--color': color });

export const terms = pairs =>
  element('dl', {}, pairs.map(([term, value]) => element('div', {}, element('dt', {}, term), element('dd', {}, value))));

export const table = (headings, rows) =>
  element('div.table', {}, element('table', {},
    element('thead', {}, element('tr', {}, headings.map(heading => element('th', { scope: 'col' }, heading)))),
    element('tbody', {}, rows.map(cells =>
      element('tr', {}, cells.map((cell, i) => element('td', { 'data-label': headings[i] }, cell)))))));

/** Leaves the content alone if it would not change, and otherwise keeps the keyboard's place among its links. */
export function show(parent, ...children) {
  const fresh = element('div', {}, children);
  if (fresh.innerHTML !== parent.innerHTML) {
    const focused = [...parent.querySelectorAll('a, button')].indexOf(document.activeElement);
    parent.replaceChildren(...fresh.childNodes);
    parent.querySelectorAll('a, button')[focused]?.focus({ preventScroll: true });
  }
}
