// The pedalboard.
import { controls, iconButton, parametersIn, toggle } from './controls.js';
import { assign, box, html, onDrag, panel, rebuilding } from './dom.js';
import { icon } from './icons.js';
import { childrenOf, entryAt, has, numberAt, set, SHAPE, watch, wordsAt } from './tree.js';

const CHAIN = '/fx/chain';
const SEND = '/fx/send';

const chain = () => wordsAt(CHAIN);
/** @param {string[]} names */
const rearrange = (names) => set(CHAIN, ...(names.length > 0 ? names : ['']));
const types = () => childrenOf('/fx')
  .filter(({ address, kind }) => kind === 'folder' && address !== SEND && !/\d$/.test(address));

/**
 * @param {HTMLElement} element
 * @param {string} name
 */
function painted(element, name) {
  const index = types().findIndex((type) => type.name === name.replace(/\d$/, ''));
  element.style.setProperty('--hue', String((15 + index * 137.5) % 360)); // neighbours far apart
  return element;
}

/** @param {string} type */
function add(type) {
  let name = type;
  for (let digit = 2; chain().includes(name); ++digit) name = type + digit;
  rearrange([...chain(), name]);
}

/**
 * @param {string} name
 * @param {number} place
 */
function moveTo(name, place) {
  const others = chain().filter((other) => other !== name);
  if (place < 0 || place > others.length) return;
  rearrange([...others.slice(0, place), name, ...others.slice(place)]);
}

/**
 * @param {HTMLElement} element
 * @param {HTMLElement} grip
 * @param {string} name
 */
function dragToReorder(element, grip, name) {
  onDrag(grip, (down) => ({
    move({ clientX, clientY }) {
      element.classList.add('lifted');
      element.style.translate = `${clientX - down.clientX}px ${clientY - down.clientY}px`;
    },
    end({ type, clientX, clientY }) {
      const target = document.elementsFromPoint(clientX, clientY)
        .find((other) => other !== element && other.matches('.pedal'));
      element.classList.remove('lifted');
      element.style.translate = '';
      if (target && type === 'pointerup') moveTo(name, chain().indexOf(target.ariaLabel ?? ''));
    },
  }));
}

/**
 * @param {string} name
 * @param {number} place
 */
function pedal(name, place) {
  const folder = `/fx/${name}`;
  const bypass = `${folder}/bypass`;
  const grip = html('h2', { title: `${entryAt(folder).help}\nDrag to reorder` }, name);
  const mover = (/** @type {string} */ word, /** @type {number} */ step) =>
    assign(iconButton(`Move ${name} ${word}`, step < 0 ? 'left' : 'right',
      () => moveTo(name, place + step)), { 'aria-disabled': !chain()[place + step] });
  const element = html('section', { class: 'pedal', 'aria-label': name },
    box('top', grip, iconButton(`Remove ${name}`, 'close',
      () => rearrange(chain().filter((other) => other !== name)))),
    controls(folder, parametersIn(folder, ['bypass'])),
    box('foot', mover('earlier', -1), assign(toggle(bypass, ''), { class: 'footswitch' }),
      mover('later', 1)));
  // Two rows of knobs, so that all pedals are about as tall.
  const columns = Math.max(2, Math.ceil(element.querySelectorAll('.knob').length / 2));
  element.style.setProperty('--columns', String(columns));
  dragToReorder(element, grip, name);
  return watch(painted(element, name), bypass,
    () => element.classList.toggle('bypassed', numberAt(bypass) !== 0));
}

export function pedalsView() {
  // A further instance has no addresses until the daemon has made it.
  const ready = () => chain().filter((name) => has(`/fx/${name}`));
  const shelf = types().map(({ name, help }) => painted(html('button', {
    'aria-label': `Add ${name}`, title: help, onclick: () => add(name),
  }, icon('plus'), name), name));
  return [
    html('div', { class: 'shelf', role: 'group', 'aria-label': 'Add a pedal' }, shelf),
    rebuilding(box('board'), [CHAIN, SHAPE], ready, () => (ready().length > 0 ? ready().map(pedal)
      : [html('p', { class: 'empty' }, 'No pedals yet. Add one from the row above.')])),
    box('rack', panel('Input', 'inline', controls('/input')),
      panel('Shared reverb', 'inline', controls(SEND)),
      panel('Master', 'inline', controls('/master'))),
  ];
}
