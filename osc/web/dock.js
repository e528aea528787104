// What stays under the hands in every section: wheels, keys and the play zone.
import { iconButton, segments } from './controls.js';
import { assign, box, html, onDrag, placeIn, readout } from './dom.js';
import { lowestPitch, OCTAVE, piano, shiftOctave } from './keyboard.js';
import { send } from './link.js';
import { BEND, bend, selectedSynth, SUSTAIN, sustain, SYNTH } from './notes.js';
import { clamp, noteName } from './scale.js';
import { childrenOf, note, numberAt, textAt, watch } from './tree.js';

const MOD = 'mod wheel';
const FOLDED = 'keys folded';
// On a small screen, these need the room more than the keys.
const KEYLESS = ['mixer', 'pedals', 'tuner', 'looper', 'setlist'];
const MOD_CONTROLLER = 1;

/**
 * @param {string} label
 * @param {string} address where the page keeps its value
 * @param {number} min -1 for a wheel that springs back
 * @param {(value: number) => void} turn
 */
function wheel(label, address, min, turn) {
  const spring = () => min < 0 && turn(0);
  const slider = html('input', {
    type: 'range', min, max: 1, step: 0.1, 'aria-label': `${label} wheel`,
    oninput: () => turn(slider.valueAsNumber), onkeyup: spring, onblur: spring,
  });
  const element = box('wheel',
    html('span', { class: 'caption', 'aria-hidden': true }, label), slider);
  onDrag(element, (down) => {
    const from = numberAt(address);
    const travel = (/** @type {PointerEvent} */ event) =>
      (placeIn(element, event).y - placeIn(element, down).y) * (1 - min) * 1.25;
    return { move: (event) => turn(clamp(from + travel(event), min, 1)), end: spring };
  });
  return watch(element, address, () => {
    slider.valueAsNumber = numberAt(address);
    element.style.setProperty('--at', String((numberAt(address) - min) / (1 - min)));
  });
}

function modWheel() {
  /** @type {Map<string, number>} the daemon does not tell where each synth's wheel is */
  const positions = new Map();
  const element = wheel('mod', MOD, 0, (value) => {
    if (!send(`${selectedSynth()}/cc`, MOD_CONTROLLER, 127 * value)) return;
    positions.set(selectedSynth(), value);
    note(MOD, value);
  });
  return watch(element, SYNTH, () => note(MOD, positions.get(selectedSynth()) ?? 0));
}

function playZone() {
  const ARROWS = new Map([['ArrowLeft', [-1, 0]], ['ArrowRight', [1, 0]], ['ArrowUp', [0, 1]],
    ['ArrowDown', [0, -1]]]);
  let at = { x: 0.5, y: 0.5 };
  const moveTo = (/** @type {typeof at} */ { x, y }) => {
    at = { x: clamp(x), y: clamp(y) };
    zone.style.setProperty('--x', String(at.x));
    zone.style.setProperty('--y', String(at.y));
    send(`${selectedSynth()}/gesture`, at.x, at.y);
  };
  const help = 'Hold a note and stroke here like a bow: speed becomes expression';
  const zone = html('div', {
    class: 'zone', role: 'application', tabindex: 0, 'aria-label': 'Play zone', title: help,
    'aria-description': `${help}. The arrow keys stroke too.`,
    onkeydown(/** @type {KeyboardEvent} */ event) {
      const step = ARROWS.get(event.key);
      if (!step) return;
      event.preventDefault();
      moveTo({ x: at.x + step[0] / 40, y: at.y + step[1] / 40 });
    },
  }, html('span', { class: 'caption' }, 'play zone'));
  onDrag(zone, (down) => {
    const move = (/** @type {PointerEvent} */ event) => moveTo(placeIn(zone, event));
    move(down);
    return { move };
  });
  const expressions = childrenOf('/synth').map(({ address }) => `${address}/expression`);
  return watch(zone, [SYNTH, ...expressions], () =>
    zone.style.setProperty('--glow', String(numberAt(`${selectedSynth()}/expression`))));
}

/**
 * @param {HTMLElement} dock
 * @param {string} section where the page keeps the name of the open section
 */
export function fillDock(dock, section) {
  const pedal = html('button', { class: 'toggle', onclick: () => sustain(!numberAt(SUSTAIN)) },
    'sustain');
  const fold = iconButton('Show the keys', 'keys', () => note(FOLDED, 1 - numberAt(FOLDED)));
  const synths = childrenOf('/synth')
    .map(({ name }) => ({ value: name, face: name, name: `synth ${name}` }));
  const playing = box('playing', box('wheels', wheel('bend', BEND, -1, bend), modWheel()), piano(),
    playZone());
  dock.append(
    box('strip',
      segments('Synth that the keys play', synths, SYNTH, (number) => note(SYNTH, number)),
      box('octave',
        iconButton('Octave down', 'minus', () => shiftOctave(-1)),
        assign(readout('figure', OCTAVE, () => noteName(lowestPitch())), { role: 'status' }),
        iconButton('Octave up', 'plus', () => shiftOctave(1))),
      watch(pedal, SUSTAIN, () => assign(pedal, { 'aria-pressed': numberAt(SUSTAIN) === 1 })),
      fold),
    playing);
  /** @type {Map<boolean, number>} as the player left the keys, in each kind of section */
  const folds = new Map([[true, Number(innerHeight < 850)]]);
  const keyless = () => KEYLESS.includes(textAt(section));
  watch(dock, section, () => note(FOLDED, folds.get(keyless()) ?? 0));
  watch(dock, FOLDED, () => {
    folds.set(keyless(), numberAt(FOLDED));
    playing.hidden = numberAt(FOLDED) === 1;
    assign(fold, { 'aria-expanded': !playing.hidden });
  });
}
