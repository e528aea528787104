// One loop's switch, with its state, its waveform and its position.
import { assign, box, html, readout, svg } from '../dom.js';
import { learnable } from '../learn.js';
import { send } from '../link.js';
import { childrenOf, entryAt, numberAt, textAt, watch } from '../tree.js';

const TALLEST = 25; // the letter z

export const loops = () => childrenOf('/looper').filter(({ kind }) => kind === 'folder');

/** @param {string} loop */
function waveform(loop) {
  const outline = svg('path', {});
  const picture = svg('svg', { preserveAspectRatio: 'none', 'aria-hidden': true }, outline);
  watch(picture, `${loop}/waveform`, () => {
    const heights = [...textAt(`${loop}/waveform`)].map((letter) => parseInt(letter, 36) - 10);
    // A quiet loop is drawn larger, but not so that noise looks like music.
    const tallest = Math.max(TALLEST / 2, ...heights);
    assign(picture, { viewBox: `0 ${-tallest} ${heights.length || 1} ${2 * tallest}` });
    assign(outline, {
      d: heights.map((height, at) => `M${at + 0.5} ${-height - 0.1}V${height + 0.1}`).join(''),
    });
  });
  const element = box('wave', picture);
  return watch(element, `${loop}/progress`,
    () => element.style.setProperty('--at', String(numberAt(`${loop}/progress`))));
}

/**
 * It counts when the finger lands, as a footswitch does.
 * @param {import('../tree.js').Entry} folder
 */
export function loopSwitch({ address: loop, name }) {
  const [record, state, next] = ['record', 'state', 'next'].map((each) => `${loop}/${each}`);
  const [position, length] = [`${loop}/position`, `${loop}/length`];
  const waits = () => textAt(next) !== textAt(state);
  const time = () => [...(textAt(state) === 'recording' ? [] : [position]), length]
    .map((address) => numberAt(address).toFixed(1)).join(' / ');
  const button = html('button', {
    class: 'loop-switch',
    'aria-label': `looper ${name} record`,
    title: `${entryAt(record).help}\n${record}`,
    onpointerdown: (event) => event.button === 0 && send(record),
    onclick: ({ detail }) => detail === 0 && send(record), // from the keyboard
  }, box('loop-words', html('b', {}, name),
    readout('state', [state, next], () => (waits() ? `${textAt(next)} next` : textAt(state))),
    readout('time', [state, position, length], () => (numberAt(length) ? time() : ''))),
  waveform(loop));
  return watch(learnable(button, record), [state, next], () => assign(button, {
    'data-loop': textAt(next), 'data-waits': waits(), 'aria-description': textAt(state),
  }));
}

/** For the stage view, once the looper is in use. */
export function stageLoops() {
  const element = box('stage-loops', loops().map(loopSwitch));
  const states = loops().map(({ address }) => `${address}/next`);
  return watch(element, states,
    () => (element.hidden = states.every((state) => textAt(state) === 'empty')));
}
