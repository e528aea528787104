// MIDI learn: while it is on, choosing a control binds it and does not work it.
import { assign, box, html, rebuilding } from './dom.js';
import { send } from './link.js';
import { note, numberAt, textAt, watch, wordsAt } from './tree.js';

const MODE = 'learn mode';

/** Each has a channel, a controller, and a target: an address and any values that it is sent. */
export const bindings = () => wordsAt('/midi/bindings').map((line) => {
  const [channel, controller, ...target] = line.split(' ');
  return { channel, controller, address: target[0], target: target.join(' ') };
});

/**
 * Marks a control as one that a MIDI controller can take, and shows the controller that has.
 * @param {HTMLElement} element
 * @param {string} address
 * @param {string} [value] what a press is to send
 */
export function learnable(element, address, value) {
  assign(element, { 'data-address': address, 'data-value': value ?? false });
  const target = [address, value].join(' ').trim();
  return watch(element, ['/midi/bindings', '/midi/learning'], () => assign(element, {
    'data-controller': bindings().find((bound) => bound.target === target)?.controller ?? false,
    'data-waiting': !value && textAt('/midi/learning') === address,
  }));
}

/** @param {Event} event */
function intercept(event) {
  const control = /** @type {Element} */ (event.target).closest?.('[data-address]');
  if (!numberAt(MODE) || !(control instanceof HTMLElement)) return;
  if (event instanceof KeyboardEvent && !['Enter', ' '].includes(event.key)) return;
  event.preventDefault();
  event.stopPropagation();
  const { address = '', value } = control.dataset;
  if (['click', 'keydown'].includes(event.type)) {
    send('/midi/learn', address, ...(value ? [value] : []));
  }
}

function finish() {
  send('/midi/learn', '');
  note(MODE, 0);
}

export function learnButton() {
  const button = html('button', {
    title: 'Bind a MIDI controller to a control',
    onclick: () => (numberAt(MODE) ? finish() : note(MODE, 1)),
  }, 'Learn');
  return watch(button, MODE, () => {
    assign(button, { 'aria-pressed': numberAt(MODE) === 1 });
    document.body.classList.toggle('learning', numberAt(MODE) === 1);
  });
}

/** @param {HTMLElement} banner */
export function startLearn(banner) {
  for (const type of ['pointerdown', 'mousedown', 'click', 'dblclick', 'keydown']) {
    addEventListener(type, intercept, { capture: true });
  }
  addEventListener('keydown', ({ key }) => key === 'Escape' && numberAt(MODE) && finish());
  const state = () => {
    const address = textAt('/midi/learning');
    const bound = bindings().some((binding) => binding.address === address);
    return { on: numberAt(MODE), address, bound };
  };
  rebuilding(banner, [MODE, '/midi/learning', '/midi/bindings'], state, () => {
    const { on, address, bound } = state();
    return [Boolean(on || address) && box('banner',
      address ? `Move a MIDI controller for ${address}` : 'Choose a control to bind',
      bound && html('button', { onclick: () => send('/midi/forget', address) }, 'Forget'),
      html('button', { onclick: finish }, 'Done'))];
  });
}
