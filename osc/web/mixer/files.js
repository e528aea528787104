// Choosing a capture or a response on its pedal, or a synth's SoundFont.
import { captioned, iconButton, spoken } from '../controls.js';
import { assign, box, html, rebuilding } from '../dom.js';
import { learnable } from '../learn.js';
import { childrenOf, set, textAt, wordsAt } from '../tree.js';
import { uploadAll } from './upload.js';

/** @typedef {import('../tree.js').Entry} Entry */
/** @typedef {import('../tree.js').Files} Files */

/**
 * The listed name that the value stands for, which may differ in its case and its ending.
 * @param {string} address
 * @param {Files} files
 */
function listedName(address, { list }) {
  const [value, names] = [textAt(address), wordsAt(list)];
  const bare = (/** @type {string} */ name) => name.replace(/\.[^./]+$/, '').toLowerCase();
  const loose = [value.toLowerCase(), bare(value)];
  return names.find((name) => name === value) ??
    names.find((name) => loose.includes(name.toLowerCase())) ??
    names.find((name) => bare(name) === loose[0]);
}

/** @type {(address: string, files: Files) => HTMLElement} */
function fileMenu(address, files) {
  const [value, listed] = [textAt(address), listedName(address, files)];
  // The command line may have given a path.
  const unlisted = value.startsWith('/') ? value : `${value} (missing)`;
  const menu = html('select', {
    'aria-label': spoken(address), onchange: () => set(address, menu.value),
  }, address.includes('/fx/') && html('option', { value: '' }, 'none'),
  Boolean(value) && !listed && html('option', { value }, unlisted),
  wordsAt(files.list).map((name) => html('option', { value: name }, name)));
  menu.value = listed ?? value;
  return learnable(box('menu', menu), address, value || undefined);
}

/** @type {(entry: Entry, files: Files) => HTMLElement} */
function picker({ address, name, help }, files) {
  // No `accept`: iOS would grey out every file whose ending it does not know, such as .nam.
  const chooser = html('input', {
    type: 'file',
    multiple: true,
    hidden: true,
    onchange() {
      uploadAll([...chooser.files ?? []], address);
      chooser.value = '';
    },
  });
  const step = (/** @type {number} */ by) => {
    const names = wordsAt(files.list);
    const at = names.indexOf(listedName(address, files) ?? '');
    const next = names.at((at < 0 ? Math.min(by, 0) : at + by) % names.length);
    if (next) set(address, next);
  };
  const state = () => [textAt(address), wordsAt(files.list)];
  return assign(captioned(`${spoken(name)}: choose, or drop a ${files.endings[0]} file here`,
    box('picker',
      rebuilding(box('chosen'), [address, files.list], state, () => [fileMenu(address, files)]),
      iconButton(`Previous ${spoken(address)}`, 'left', () => step(-1)),
      iconButton(`Next ${spoken(address)}`, 'right', () => step(1)),
      iconButton(`Upload to ${spoken(address)}`, 'upload', () => chooser.click()), chooser)),
  { title: `${help}\n${address}`, 'data-file': address });
}

/** @param {string} folder an effect's or a SoundFont's */
export const filePickers = (folder) =>
  childrenOf(folder).flatMap((entry) => (entry.files ? [picker(entry, entry.files)] : []));
