// Making elements. Text only ever becomes text nodes, so no name can turn into markup.
import { forgetRemovedWatchers, watch } from './tree.js';

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | ((event: any) => void)>} Attributes */

/**
 * A function is a listener, and false removes the attribute.
 * @template {Element} Target
 * @param {Target} element
 * @param {Attributes} attributes
 */
export function assign(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value);
    else if (value === false && !name.startsWith('aria-')) element.removeAttribute(name);
    else element.setAttribute(name, String(value));
  }
  return element;
}

/** @param {(Child | Child[])[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.flat().filter(Boolean));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 */
export function html(tag, attributes = {}, ...children) {
  const element = assign(document.createElement(tag), attributes);
  element.append(...present(children));
  return element;
}

/**
 * @param {string} className
 * @param {...(Child | Child[])} children
 */
export const box = (className, ...children) => html('div', { class: className }, ...children);

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {...SVGElement} children
 * @returns {SVGElement}
 */
export function svg(tag, attributes, ...children) {
  const element = assign(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes);
  element.append(...children);
  return element;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * A titled panel.
 * @param {string} title
 * @param {string} className
 * @param {...(Child | Child[])} children
 */
export const panel = (title, className, ...children) =>
  html('section', { class: `panel ${className}`, 'aria-label': title },
    html('h2', {}, title), ...children);

/**
 * Text that follows addresses.
 * @param {string} className
 * @param {string | string[]} addresses
 * @param {() => string} text
 */
export function readout(className, addresses, text) {
  const element = html('span', { class: className });
  return watch(element, addresses, () => {
    if (element.textContent !== text()) element.textContent = text();
  });
}

/** @param {Element} element what tells it from its neighbours, before and after a rebuild */
const identity = (element) => element.getAttribute('aria-label') ?? element.textContent;

/**
 * Builds the contents of `parent` anew whenever `key` gives something new, and keeps the focus.
 * @param {HTMLElement} parent
 * @param {string | string[]} addresses
 * @param {() => unknown} key
 * @param {() => Child[]} build
 */
export function rebuilding(parent, addresses, key, build) {
  /** @type {string | undefined} */
  let built;
  return watch(parent, addresses, () => {
    const now = JSON.stringify([key()]);
    if (now === built) return;
    built = now;
    const focused = parent.contains(document.activeElement) ? document.activeElement : null;
    parent.replaceChildren(...present(build()));
    queueMicrotask(forgetRemovedWatchers);
    if (!focused) return;
    const twin = [...parent.querySelectorAll(focused.tagName)]
      .find((element) => identity(element) === identity(focused));
    /** @type {HTMLElement} */ (twin ?? assign(parent, { tabindex: -1 }))
      .focus({ preventScroll: true });
  });
}

/** @typedef {{move?: (event: PointerEvent) => void, end?: (event: PointerEvent) => void}} Drag */

/**
 * Follows each pointer that goes down on `element`, so that several fingers work at once.
 * @param {Element} element
 * @param {(down: PointerEvent) => Drag} begin
 */
export function onDrag(element, begin) {
  /** @type {Map<number, Drag>} */
  const drags = new Map();
  assign(element, {
    onpointerdown(/** @type {PointerEvent} */ event) {
      if (event.button !== 0) return;
      event.preventDefault();
      element.setPointerCapture(event.pointerId);
      drags.set(event.pointerId, begin(event));
    },
    onpointermove: (event) => drags.get(event.pointerId)?.move?.(event),
    oncontextmenu: (event) => event.preventDefault(), // a long touch is a held note, not a menu
  });
  const end = (/** @type {PointerEvent} */ event) => {
    drags.get(event.pointerId)?.end?.(event);
    drags.delete(event.pointerId);
  };
  assign(element, { onpointerup: end, onpointercancel: end, onlostpointercapture: end });
}

/**
 * Where a pointer is, from 0 to 1 across an element and from 0 to 1 up it.
 * @param {Element} element
 * @param {PointerEvent} event
 */
export function placeIn(element, event) {
  const { left, bottom, width, height } = element.getBoundingClientRect();
  return { x: (event.clientX - left) / width, y: (bottom - event.clientY) / height };
}
