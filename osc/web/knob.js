// A rotary control. A hidden range input inside it serves the keyboard and screen readers.
import { assign, box, html, onDrag, svg } from './dom.js';
import { learnable } from './learn.js';
import { send } from './link.js';
import { clamp, positionOf, valueAt, valueText } from './scale.js';
import { numberAt, set, watch } from './tree.js';

const TRAVEL_PIXELS = 180;
const FINE = 0.1;
const STEPS = new Map([['ArrowUp', 1], ['ArrowRight', 1], ['ArrowDown', -1], ['ArrowLeft', -1]]);
const ARC = 'M9.86 38.14A20 20 0 1 1 38.14 38.14'; // 270 degrees

/**
 * Puts a text field over a knob. The daemon reads the text, so it may carry a unit.
 * @param {import('./tree.js').Entry} entry
 * @param {HTMLInputElement} slider
 */
function askForValue(entry, slider) {
  const field = html('input', {
    type: 'text',
    'aria-label': `${slider.getAttribute('aria-label')} value`,
    placeholder: valueText(entry, numberAt(entry.address)),
    onblur: () => setTimeout(() => field.remove()),
    onkeydown({ key }) {
      if (key === 'Enter' && field.value.trim()) {
        send(entry.address, field.value.trim());
        send(entry.address);
      }
      if (key === 'Enter' || key === 'Escape') slider.focus();
    },
  });
  slider.after(field);
  field.focus();
}

/**
 * @param {import('./tree.js').Entry} entry
 * @param {string} caption
 * @param {string} name for screen readers
 */
export function knob(entry, caption, name) {
  const { address, min, max } = entry;
  const steps = entry.kind === 'integer' && max - min <= 400 ? max - min : 100;
  const centre = min === -max ? 0.5 : 0;
  const position = () => positionOf(entry, numberAt(address));
  const turnTo = (/** @type {number} */ to) => {
    if (valueAt(entry, to) !== numberAt(address)) set(address, valueAt(entry, to));
  };
  const reset = () => set(address, entry.initial);

  const slider = html('input', {
    type: 'range',
    max: steps,
    'aria-label': name,
    'aria-description': entry.help,
    oninput: () => turnTo(slider.valueAsNumber / steps),
    onkeydown(/** @type {KeyboardEvent} */ event) {
      const step = event.shiftKey && entry.kind === 'number' && STEPS.get(event.key);
      if (step) turnTo(position() + (step * FINE) / steps);
      else if (event.key === 'Enter') askForValue(entry, slider);
      else if (event.key === 'Delete' || event.key === 'Backspace') reset();
      else return;
      event.preventDefault();
    },
  });
  const arc = svg('path', { class: 'arc', d: ARC, pathLength: 1 });
  const pointer = svg('path', { class: 'pointer', d: 'M24 19v-7' });
  const dial = svg('svg', { viewBox: '0 0 48 44', 'aria-hidden': true, ondblclick: reset },
    svg('path', { class: 'track', d: ARC }), arc, svg('circle', { cx: 24, cy: 24, r: 14.5 }),
    pointer);
  const shown = html('span', {
    class: 'value', 'aria-hidden': true, onclick: () => askForValue(entry, slider),
  });
  const element = box('knob', html('span', { class: 'caption', 'aria-hidden': true }, caption),
    dial, shown, slider);

  onDrag(dial, (down) => {
    let [last, at] = [down, position()];
    slider.focus({ preventScroll: true });
    return {
      move(event) {
        const pixels = last.clientY - event.clientY + event.clientX - last.clientX;
        at = clamp(at + (pixels / TRAVEL_PIXELS) * (event.shiftKey ? FINE : 1));
        last = event;
        // A detent, since a finger cannot find the exact centre.
        turnTo(centre && !event.shiftKey && Math.abs(at - centre) < 0.004 ? centre : at);
      },
    };
  });

  return watch(learnable(assign(element, { title: `${entry.help}\n${address}` }), address),
    address, () => {
      const at = position();
      shown.textContent = valueText(entry, numberAt(address));
      slider.valueAsNumber = at * steps;
      assign(slider, { 'aria-valuetext': shown.textContent });
      assign(arc, { 'stroke-dasharray': `0 ${Math.min(at, centre)} ${Math.abs(at - centre)} 2` });
      assign(pointer, { transform: `rotate(${270 * at - 135} 24 24)` });
    });
}
