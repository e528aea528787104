// Sending captures, responses and SoundFonts to the daemon.
import { html } from '../dom.js';
import { send } from '../link.js';
import { addNotice, ask, showError, showNews } from '../notices.js';
import { childrenOf, entryAt, has, set } from '../tree.js';
import { effectTypes } from './strips.js';

/** @typedef {import('../tree.js').Files} Files */
/** @typedef {import('../tree.js').Entry} Entry */
/** @typedef {{player: string, place: string, files: Files}} Kind of file, and what plays it */

const EXISTS = 409;

/** @type {(player: string, place: string, entries: Entry[]) => Kind[]} */
const kindsIn = (player, place, entries) =>
  entries.flatMap(({ files }) => (files ? [{ player, place, files }] : []));

const kinds = () => [
  ...effectTypes().flatMap(({ name, children }) => kindsIn(name, `${name} pedal`, children)),
  ...kindsIn('synths', 'SoundFont panel of a synth', childrenOf('/synth/1/soundfont'))];

/**
 * Unlike fetch, XMLHttpRequest tells how far it has come.
 * @param {string} url
 * @param {File} file
 * @returns {Promise<XMLHttpRequest>}
 */
const put = (url, file) => new Promise((resolve) => {
  const progress = html('progress', { 'aria-label': 'Upload', max: file.size || 1, value: 0 });
  const notice = addNotice(html('span', {}, `Sending ${file.name}`), progress);
  const request = new XMLHttpRequest();
  request.upload.onprogress = ({ loaded }) => (progress.value = loaded);
  request.onloadend = () => {
    notice.remove();
    resolve(request);
  };
  request.open('PUT', url);
  request.send(file);
});

/**
 * @param {File} file
 * @param {Files} files
 * @returns {Promise<string>} its name in the list; empty if the player kept the old one
 */
async function upload(file, { list, mostBytes }) {
  if (file.size > mostBytes) {
    throw new Error(`${file.name} is too large: the limit is ${mostBytes / 2 ** 20} MiB`);
  }
  const url = `${list}/${encodeURIComponent(file.name)}`;
  let reply = await put(url, file);
  if (reply.status === EXISTS) {
    if (!await ask(`There is a ${file.name} already.`, 'Replace', 'Keep')) return '';
    reply = await put(`${url}?replace`, file);
  }
  if (reply.status === 0) throw new Error(`${file.name} could not be sent`);
  if (reply.status >= 300) throw new Error(reply.responseText.trim());
  send(list); // feedback would take up to a second
  return JSON.parse(reply.responseText).NAME;
}

/** @param {File} file */
function kindOf({ name }) {
  const kind = kinds().find(({ files }) =>
    files.endings.some((ending) => name.toLowerCase().endsWith(ending)));
  if (kind) return kind;
  const usual = kinds().map(({ player, files }) => `${files.endings[0]} for the ${player}`);
  const advice = name.toLowerCase().endsWith('.zip') ? 'Unpack it first. ' : '';
  throw new Error(`Nothing here plays ${name}. ${advice}Send ${usual.join(' or ')}.`);
}

/**
 * Each goes to the folder that its ending belongs in.
 * @param {File[]} chosen
 * @param {string} address a file parameter, which takes the first that suits it; or empty
 */
export async function uploadAll(chosen, address) {
  let waiting = address;
  for (const file of chosen) {
    try {
      const { place, files } = kindOf(file);
      const name = await upload(file, files);
      if (name && has(waiting) && entryAt(waiting).files?.list === files.list) {
        set(waiting, name);
        waiting = '';
      } else if (name) {
        showNews(`Added ${name}. Choose it on the ${place}.`);
      }
    } catch (error) {
      showError(/** @type {Error} */ (error).message);
    }
  }
}

/** Anywhere on the page, since the browser would otherwise leave it to show the file. */
export function acceptDrops() {
  const pickerAt = (/** @type {DragEvent} */ { target }) => (target instanceof Element
    ? target.closest('.pedal, .font')?.querySelector('[data-file]')?.getAttribute('data-file')
    : '');
  const show = (/** @type {boolean} */ on) => document.body.classList.toggle('dropping', on);
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    show(true);
  });
  addEventListener('dragleave', ({ relatedTarget }) => relatedTarget ?? show(false));
  addEventListener('drop', (event) => {
    show(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    uploadAll([...event.dataTransfer.files], pickerAt(event) ?? '');
  });
}
