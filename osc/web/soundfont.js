// A synth's SoundFont: the file, and its programs by name.
import { captioned, controls, iconButton, spoken } from './controls.js';
import { box, html, panel, rebuilding } from './dom.js';
import { send } from './link.js';
import { filePickers } from './mixer/files.js';
import { numberAt, set, textAt, watch, wordsAt } from './tree.js';

const DRUM_BANK = 128;

/** @typedef {{bank: number, program: number, name: string}} Program */

/** @type {(folder: string) => Program[]} */
const programsOf = (folder) => wordsAt(`${folder}/programs`).map((text) => {
  const [, bank, program, name] = /^(\d+):(\d+) ?(.*)/.exec(text) ?? [];
  return { bank: Number(bank), program: Number(program), name };
});

/**
 * Where the chosen program stands in the list; -1 if the font does not have it.
 * @param {string} folder
 */
const placeOf = (folder) => programsOf(folder).findIndex(({ bank, program }) =>
  bank === numberAt(`${folder}/bank`) && program === numberAt(`${folder}/program`));

/** @type {(folder: string, chosen?: Program) => void} */
function choose(folder, chosen) {
  if (!chosen) return;
  set(`${folder}/bank`, chosen.bank);
  set(`${folder}/program`, chosen.program);
}

/** @param {string} folder */
function programMenu(folder) {
  const programs = programsOf(folder);
  const standIn = html('option', { value: -1, hidden: true });
  const group = (/** @type {number} */ bank) =>
    html('optgroup', { label: bank === DRUM_BANK ? 'Drum kits' : `Bank ${bank}` },
      programs.flatMap((each, place) => (each.bank === bank
        ? [html('option', { value: place }, `${each.program} ${each.name}`)] : [])));
  const menu = html('select', {
    'aria-label': spoken(`${folder}/programs`),
    onchange: () => choose(folder, programs[Number(menu.value)]),
  }, standIn, [...new Set(programs.map(({ bank }) => bank))].map(group));
  const followed = ['bank', 'program', 'name'].map((name) => `${folder}/${name}`);
  return watch(menu, [...followed, '/status/loading'], () => {
    const without = numberAt('/status/loading') ? 'loading' : 'no font';
    standIn.textContent = programs.length > 0 ? `${textAt(`${folder}/name`)} (stands in)` : without;
    menu.value = String(placeOf(folder));
  });
}

/** @param {string} folder */
function programPicker(folder) {
  const list = `${folder}/programs`;
  const step = (/** @type {number} */ by) => {
    const [programs, at] = [programsOf(folder), placeOf(folder)];
    choose(folder, programs.at((at < 0 ? Math.min(by, 0) : at + by) % programs.length));
  };
  const picker = box('picker',
    rebuilding(box('chosen'), list, () => wordsAt(list), () => [programMenu(folder)]),
    iconButton(`Previous ${spoken(folder)} program`, 'left', () => step(-1)),
    iconButton(`Next ${spoken(folder)} program`, 'right', () => step(1)));
  // Feedback would bring a new font's list up to a second later.
  return captioned('program', watch(picker, [`${folder}/name`, '/status/loading'],
    () => numberAt('/status/loading') || send(list)));
}

/** @param {string} folder /synth/N/soundfont */
export const soundFontPanel = (folder) =>
  panel('SoundFont', 'model font flows', filePickers(folder), programPicker(folder),
    controls(folder));
