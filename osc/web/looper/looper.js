// The four loops, their settings and their files.
import { action, control, controls, guarded, nameForm, toggle } from '../controls.js';
import { assign, box, html, panel, readout, rebuilding } from '../dom.js';
import { icon } from '../icons.js';
import { send } from '../link.js';
import { changeLibrary } from '../presets.js';
import { numberAt, watch, wordsAt } from '../tree.js';
import { loops, loopSwitch } from './loop.js';

const [LIST, MEMORY, LATENCY] = ['/looper/list', '/looper/memory', '/looper/latency'];

/** @param {import('../tree.js').Entry} folder */
function loopPanel(folder) {
  const loop = folder.address;
  const step = (/** @type {string} */ name) => {
    const button = action(`${loop}/${name}`);
    const steps = `${loop}/${name}_steps`;
    return watch(button, steps, () => {
      button.textContent = numberAt(steps) ? `${name} ${numberAt(steps)}` : name;
      button.classList.toggle('spent', numberAt(steps) === 0);
    });
  };
  return panel(`Loop ${folder.name}`, 'loop', loopSwitch(folder),
    box('row fill', ['play', 'stop'].map((name) => action(`${loop}/${name}`, icon(name))),
      toggle(`${loop}/reverse`)),
    controls(loop, ['level', 'pan', 'feedback']),
    box('row fill', step('undo'), step('redo'), action(`${loop}/clear`)));
}

function settings() {
  const all = (/** @type {string} */ name) => html('button', {
    onclick: () => loops().forEach(({ address }) => send(`${address}/${name}`)),
  }, `${name} all`);
  return panel('All loops', 'looper-settings',
    box('row', control('/looper/sync'), control('/looper/source')),
    box('row fill', all('play'), all('stop'), toggle('/looper/set_tempo')),
    box('row spread',
      box('knobs', control('/looper/extra_latency'), control('/looper/memory_limit', 'limit, MB')),
      readout('figure', [MEMORY, LATENCY], () =>
        `${numberAt(MEMORY)} MB, ${(1000 * numberAt(LATENCY)).toFixed(1)} ms latency`)));
}

function files() {
  const which = html('select', { 'aria-label': 'The loop to save or to load' },
    loops().map(({ address, name }) => html('option', { value: address }, `Loop ${name}`)));
  const save = (/** @type {string} */ name) => {
    send(`${which.value}/save`, name);
    send(LIST);
  };
  const item = (/** @type {string} */ name) => html('li', {},
    assign(html('button', { class: 'name' }, name),
      { 'aria-current': false, onclick: () => send(`${which.value}/load`, name) }),
    guarded(`Delete ${name}`, icon('close'), () => changeLibrary('/looper', 'delete', name)));
  return panel('Saved loops', 'songs',
    box('row', which, nameForm('Loop name', 'Save', (name) => wordsAt(LIST).includes(name), save)),
    rebuilding(html('ul', { class: 'names' }), LIST, () => wordsAt(LIST),
      () => wordsAt(LIST).map(item)));
}

export const looperView = () => [
  box('rack loops', loops().map(loopPanel)),
  box('rack', settings(), files()),
];
