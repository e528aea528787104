// What this page holds down, so that all of it can be let go.
import { send } from './link.js';
import { note, numberAt, ONLINE, watch } from './tree.js';

export const SYNTH = 'selected synth';
export const HELD = 'held pitches';
export const SUSTAIN = 'sustain pedal';
export const BEND = 'pitch wheel';
const SUSTAIN_CONTROLLER = 64;

/** @type {Map<string, number>} each finger or computer key, and its pitch */
const holders = new Map();
/** The synth that has this page's notes, which lags behind the selection while they end. */
let played = '';
/** @type {[string, ...number[]][]} endings that found no connection */
const owed = [];

export const selectedSynth = () => `/synth/${numberAt(SYNTH) || 1}`;
export const heldPitches = () => new Set(holders.values());

/** @type {(name: string, ...values: number[]) => void} */
function end(name, ...values) {
  if (!send(`${played}/${name}`, ...values)) owed.push([`${played}/${name}`, ...values]);
}

/**
 * @param {string} holder
 * @param {number} pitch
 * @param {number} velocity
 */
export function press(holder, pitch, velocity) {
  if (holders.get(holder) === pitch || pitch > 127) return;
  // The new note comes first, so that a slide is legato.
  if (!heldPitches().has(pitch) && !send(`${played}/note`, pitch, velocity)) return;
  release(holder);
  holders.set(holder, pitch);
  note(HELD);
}

/** @param {string} holder */
export function release(holder) {
  const pitch = holders.get(holder);
  if (pitch === undefined) return;
  holders.delete(holder);
  if (!heldPitches().has(pitch)) end('note', pitch, 0);
  note(HELD);
}

/** @param {boolean} down */
export function sustain(down) {
  if (down === Boolean(numberAt(SUSTAIN))) return;
  if (!down) end('cc', SUSTAIN_CONTROLLER, 0);
  note(SUSTAIN, Number(down && send(`${played}/cc`, SUSTAIN_CONTROLLER, 127)));
}

/** @param {number} amount -1 to 1 */
export function bend(amount) {
  if (amount === numberAt(BEND)) return;
  if (amount === 0) end('bend', 0);
  note(BEND, amount !== 0 && send(`${played}/bend`, amount) ? amount : 0);
}

export function releaseAll() {
  [...holders.keys()].forEach(release);
  sustain(false);
  bend(0);
}

export function guardNotes() {
  addEventListener('blur', releaseAll);
  addEventListener('pagehide', releaseAll);
  document.addEventListener('visibilitychange', releaseAll);
  watch(document.body, [SYNTH, ONLINE], () => {
    releaseAll();
    played = selectedSynth();
    // The daemon ends a lost client's notes, but may not have noticed the loss yet.
    if (numberAt(ONLINE)) owed.splice(0).forEach((message) => send(...message));
  });
}
