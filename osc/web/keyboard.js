// The keys on the screen, and the computer's keys that play them.
import { html, onDrag, placeIn, rebuilding } from './dom.js';
import { HELD, heldPitches, press, release, releaseAll } from './notes.js';
import { clamp, isBlack, noteName } from './scale.js';
import { note, numberAt, watch } from './tree.js';

export const OCTAVE = 'octave shift';
const WHITE_KEYS = 'white keys';
const KEY_PIXELS = 40;
const TYPED_VELOCITY = 100;
const TAP_MS = 300;

/** Keys by their position on a US keyboard, a semitone apart. The second row is an octave up. */
const ROWS = ['ZSXDCVGBHNJM,L.;/', 'Q2W3ER5T6Y7UI9O0P'];
const PUNCTUATION = new Map([[',', 'Comma'], ['.', 'Period'], [';', 'Semicolon'], ['/', 'Slash']]);
const TYPED = ROWS.flatMap((row, octave) => [...row].map((letter, step) => ({
  letter,
  code: PUNCTUATION.get(letter) ?? (/\d/.test(letter) ? `Digit${letter}` : `Key${letter}`),
  interval: 12 * octave + step,
})));

export const lowestPitch = () => 48 + 12 * numberAt(OCTAVE);

/** @param {number} step */
export const shiftOctave = (step) => note(OCTAVE, clamp(numberAt(OCTAVE) + step, -3, 4));

/** @param {KeyboardEvent} event */
function typed(event) {
  // macOS sends no keyup while Command is down.
  if (event.key === 'Meta') releaseAll();
  const writing = /** @type {Element} */ (event.target).matches('[type=text], [type=search]');
  if (writing || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = TYPED.find(({ code }) => code === event.code);
  if (!key && event.code !== 'Minus' && event.code !== 'Equal') return;
  event.preventDefault();
  if (event.repeat) return;
  if (key) press(event.code, lowestPitch() + key.interval, TYPED_VELOCITY);
  else shiftOctave(event.code === 'Minus' ? -1 : 1);
}

export function playComputerKeys() {
  addEventListener('keydown', typed);
  addEventListener('keyup', ({ code }) => release(code));
}

/**
 * @param {number} pitch
 * @param {number} whitesBefore
 */
function pianoKey(pitch, whitesBefore) {
  const letter = TYPED.filter(({ interval }) => lowestPitch() + interval === pitch).at(-1)?.letter;
  const key = html('button', {
    class: isBlack(pitch) ? 'black' : 'white',
    'aria-label': noteName(pitch),
    'data-pitch': pitch,
    tabindex: pitch === lowestPitch() ? 0 : -1,
    onkeydown(/** @type {KeyboardEvent} */ event) {
      const next = { ArrowLeft: key.previousSibling, ArrowRight: key.nextSibling }[event.key];
      if (next instanceof HTMLElement) next.focus();
      else if (event.key !== 'Enter' && event.key !== ' ') return;
      else if (!event.repeat) press(event.code, pitch, TYPED_VELOCITY);
      event.preventDefault();
    },
    onkeyup: (event) => event.key === ' ' && event.preventDefault(),
    // A screen reader clicks without a pointer.
    onclick(/** @type {MouseEvent} */ event) {
      if (event.detail > 0) return;
      press(`tap ${pitch}`, pitch, TYPED_VELOCITY);
      setTimeout(release, TAP_MS, `tap ${pitch}`);
    },
  }, letter && html('kbd', {}, letter), pitch % 12 === 0 && html('b', {}, noteName(pitch)));
  key.style.setProperty('--place', String(whitesBefore));
  return watch(key, HELD, () => key.classList.toggle('down', heldPitches().has(pitch)));
}

export function piano() {
  const keys = html('div', { class: 'piano', role: 'toolbar', 'aria-label': 'Keyboard' });
  onDrag(keys, (down) => {
    const holder = `pointer ${down.pointerId}`;
    /** @type {number | undefined} */
    let under;
    const move = (/** @type {PointerEvent} */ event) => {
      const key = document.elementFromPoint(event.clientX, event.clientY)?.closest('[data-pitch]');
      const pitch = Number(key?.getAttribute('data-pitch'));
      if (!key || pitch === under) return;
      under = pitch;
      // Louder towards the front of the key.
      press(holder, pitch, Math.round(127 - 90 * clamp(placeIn(key, event).y)));
    };
    move(down);
    return { move, end: () => release(holder) };
  });
  new ResizeObserver(() => {
    if (keys.clientWidth) note(WHITE_KEYS, clamp(Math.round(keys.clientWidth / KEY_PIXELS), 8, 29));
  }).observe(keys);

  return rebuilding(keys, [OCTAVE, WHITE_KEYS], () => [lowestPitch(), numberAt(WHITE_KEYS)], () => {
    const built = [];
    let whites = 0;
    for (let pitch = lowestPitch(); whites < numberAt(WHITE_KEYS) && pitch <= 127; ++pitch) {
      built.push(pianoKey(pitch, whites));
      if (!isBlack(pitch)) ++whites;
    }
    keys.style.setProperty('--whites', String(whites));
    return built;
  });
}
