import { iconButton } from './controls.js';
import { box, byId, html } from './dom.js';

const SHOWN_MS = 12000;
const MOST = 3;

/** @param {string} text */
export function showError(text) {
  const list = byId('notices');
  const notice = box('notice', html('span', {}, text),
    iconButton('Dismiss', 'close', () => notice.remove()));
  // A fader can repeat one error many times a second.
  if ([...list.children].some((shown) => shown.textContent === text)) return;
  if (list.children.length >= MOST) list.children[0].remove();
  list.append(notice);
  setTimeout(() => notice.remove(), SHOWN_MS);
}
