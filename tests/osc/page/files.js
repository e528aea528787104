// Captures, responses and SoundFonts on the page.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { chainShown, click, named, open, openPedals } from './hands.js';
import { capture, response } from './samples.js';
import { becomes } from './stage.js';

const MODEL = '/input/fx/amp/model';
const menu = (page) => named(page, 'combobox', 'input fx amp model');
const stored = (stage, name) => fs.readFileSync(path.join(stage.home, 'sackbut', name), 'latin1');

/** The browser's own drag of files from the disk. */
async function drop(page, stage, target, contents) {
  const folder = fs.mkdtempSync(path.join(stage.home, 'downloads-'));
  const files = Object.entries(contents).map(([name, bytes]) => {
    fs.writeFileSync(path.join(folder, name), bytes);
    return path.join(folder, name);
  });
  const { x, y } = await target.boundingBox();
  const browser = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await browser.send('Input.dispatchDragEvent',
      { type, x: x + 5, y: y + 5, data: { items: [], files, dragOperationsMask: 1 } });
  }
  await browser.detach();
}

async function told(page, text) {
  const notice = page.locator('.notice.brief', { hasText: text });
  await notice.getByRole('button').click();
}

export const files = {
  async 'dropped files are stored by their kind, and the pedal plays the first'(page, stage) {
    stage.send('/input/fx/chain', 'amp');
    await openPedals(page, 'Input');
    await chainShown(page, 'amp');
    await drop(page, stage, named(page, 'heading', 'amp'),
      { 'Room.wav': response(1), 'Plexi #1 <b>.nam': capture(1), 'Twin.nam': capture(2) });
    await told(page, 'Added Room. Choose it on the cabinet');
    await told(page, 'Added Twin.');
    await becomes(() => stage.read(MODEL), 'Plexi #1 <b>');
    await becomes(() => menu(page).locator('option').allTextContents(),
      ['none', 'Plexi #1 <b>', 'Twin']);
    assert.equal(stored(stage, 'cabinets/Room.wav'), response(1).toString('latin1'));
    await click(page, 'Next input fx amp model');
    await becomes(() => stage.read(MODEL), 'Twin');
    await menu(page).selectOption('none');
    await becomes(() => stage.read(MODEL), '');
  },

  async 'a chosen file replaces another only after a yes'(page, stage) {
    const choose = async (gain) => {
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'),
        click(page, 'Upload to input fx amp model')]);
      await chooser.setFiles(
        { name: 'Twin.nam', mimeType: 'text/plain', buffer: Buffer.from(capture(gain)) });
    };
    await choose(3);
    await click(page, 'Keep');
    assert.equal(stored(stage, 'amps/Twin.nam'), capture(2));
    await choose(4);
    await click(page, 'Replace');
    await becomes(() => stage.read(MODEL), 'Twin');
    assert.equal(stored(stage, 'amps/Twin.nam'), capture(4));
  },

  async 'a bad or missing file is named, and the old one plays on'(page, stage) {
    await drop(page, stage, named(page, 'heading', 'amp'),
      { 'cut.nam': capture(1).slice(0, 40), 'pack.zip': 'PK' });
    await told(page, 'cut.nam: ');
    await told(page, 'Unpack it first');
    fs.writeFileSync(path.join(stage.home, 'sackbut/amps/broken.nam'), '{');
    await menu(page).selectOption('broken');
    await told(page, 'broken.nam');
    await becomes(() => menu(page).inputValue(), 'Twin');
    fs.rmSync(path.join(stage.home, 'sackbut/amps/Twin.nam'));
    await becomes(() => menu(page).locator(':checked').textContent(), 'Twin (missing)');
    stage.send('/input/fx/chain', '');
    await chainShown(page);
  },

  async 'a dropped SoundFont plays, and its programs are chosen by name'(page, stage) {
    const font = '/synth/1/soundfont';
    const programs = named(page, 'combobox', 'synth 1 soundfont programs');
    stage.send(`${font}/file`, 'TimGM6mb');
    stage.send('/synth/1/instrument', 'soundfont');
    await open(page, 'synth');
    await page.locator('.font').waitFor();
    await drop(page, stage, named(page, 'heading', 'SoundFont'),
      { 'Mine.sf2': fs.readFileSync('/usr/share/sounds/sf2/TimGM6mb.sf2') });
    await becomes(() => stage.read(`${font}/file`), 'Mine');
    await programs.selectOption({ label: '58 Trombone' });
    await becomes(() => stage.read(`${font}/name`), 'Trombone');
    await click(page, 'Next synth 1 soundfont program');
    await becomes(() => stage.read(`${font}/name`), 'Tuba');
    stage.send(`${font}/bank`, 128);
    await becomes(() => programs.locator(':checked').textContent(), 'Standard (stands in)');
    stage.send('/synth/1/preset', 'init');
  },
};
