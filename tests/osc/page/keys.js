import assert from 'node:assert/strict';
import { click, drag, named, open, pointIn, sentTo } from './hands.js';
import { becomes, eventually, SCREENS } from './stage.js';

const notes = (page, synth = 1) => sentTo(page, `/synth/${synth}/note`);
const pitchesOn = (page) => notes(page).filter(([, velocity]) => velocity).map(([pitch]) => pitch);
export const voicesBecome = (stage, count) => becomes(() => stage.read('/status/voices'), count);

export const keys = {
  async 'the Z row sounds its pitch, and shifts by octaves'(page, stage) {
    const unpatch = stage.patch('out_l', 'mic_in');
    await page.keyboard.down('KeyN');
    await becomes(() => stage.read('/tracker/note'), 57);
    await page.keyboard.press('Equal');
    await page.keyboard.up('KeyN');
    await voicesBecome(stage, 0);
    await page.keyboard.down('KeyN');
    await becomes(() => stage.read('/tracker/note'), 69);
    await page.keyboard.up('KeyN');
    await click(page, 'Octave down');
    unpatch();
  },

  async 'keys go by position, whatever letter they type'(page) {
    await page.evaluate(() => {
      const french = { KeyZ: 'w', KeyS: 's', KeyM: ',', KeyQ: 'a', Digit2: 'é', KeyI: 'i' };
      for (const [code, key] of Object.entries(french)) {
        for (const type of ['keydown', 'keyup']) {
          document.body.dispatchEvent(new KeyboardEvent(type, { code, key, bubbles: true }));
        }
      }
    });
    await becomes(() => pitchesOn(page), [48, 49, 59, 60, 61, 72]);
  },

  async 'a pitch that two keys hold ends with the second'(page) {
    for (const key of ['Comma', 'KeyQ', 'KeyQ']) await page.keyboard.down(key);
    await page.keyboard.up('Comma');
    await page.keyboard.press('KeyZ');
    await page.keyboard.up('KeyQ');
    await becomes(() => notes(page), [[60, 100], [48, 100], [48, 0], [60, 0]]);
  },

  async 'typing a name or a shortcut plays nothing'(page) {
    await open(page, 'presets');
    await named(page, 'textbox', 'Preset name').pressSequentially('zq');
    await open(page, 'synth');
    await page.keyboard.press('Control+KeyC');
    await page.keyboard.press('KeyX');
    await becomes(() => notes(page), [[50, 100], [50, 0]]);
  },

  async 'losing the focus lets go of notes and of the pedal'(page, stage) {
    await click(page, 'sustain');
    await page.keyboard.press('KeyZ');
    await page.keyboard.down('KeyB');
    await voicesBecome(stage, 2);
    await page.evaluate(() => dispatchEvent(new Event('blur')));
    await voicesBecome(stage, 0);
    await page.keyboard.up('KeyB');
  },

  async 'choosing another synth ends the notes of the first'(page) {
    const synth = (name) => named(named(page, 'radiogroup', 'Synth'), 'radio', name).click();
    await page.keyboard.down('KeyZ');
    await synth('synth 2');
    await page.keyboard.up('KeyZ');
    await page.keyboard.press('KeyX');
    await synth('synth 1');
    await becomes(() => [notes(page), notes(page, 2)],
      [[[48, 100], [48, 0]], [[50, 100], [50, 0]]]);
  },

  async 'the drawn keys play by arrows and space, and by a screen reader\'s click'(page) {
    await named(page, 'button', 'C3').focus();
    await page.keyboard.press('ArrowRight');
    await page.keyboard.press('Space');
    await named(page, 'button', 'E3').dispatchEvent('click');
    await becomes(() => notes(page), [[49, 100], [49, 0], [52, 100], [52, 0]]);
  },

  async 'the pitch wheel springs back and the mod wheel stays'(page) {
    await drag(page, page.locator('.wheel').first(), 0, 200);
    await drag(page, page.locator('.wheel').last(), 0, 200);
    await becomes(() => sentTo(page, '/synth/1/bend').slice(-2), [[1], [0]]);
    await becomes(() => sentTo(page, '/synth/1/cc').at(-1), [1, 127]);
    await drag(page, page.locator('.wheel').last(), 0, -200);
  },

  async 'fingers play a chord, slide, and stroke the play zone at once'(_, stage) {
    const page = await stage.visit(SCREENS.tablet);
    const screen = await page.context().newCDPSession(page);
    const touch = (type, ...touchPoints) =>
      screen.send('Input.dispatchTouchEvent', { type, touchPoints });
    const finger = async (id, name, down) =>
      ({ id, ...await pointIn(named(page, 'button', name), 0.5, down) });
    const zone = async (across) =>
      ({ id: 3, ...await pointIn(named(page, 'application', 'Play zone'), across, 0.25) });
    const soft = await finger(1, 'C3', 0.65);

    await touch('touchStart', soft, await finger(2, 'E3', 0.95));
    await voicesBecome(stage, 2);
    const slid = await finger(2, 'G3', 0.95);
    await touch('touchMove', soft, slid);
    await touch('touchStart', soft, slid, await zone(0.25));
    await touch('touchMove', soft, slid, await zone(0.75));
    await eventually(() => {
      const path = sentTo(page, '/synth/1/gesture').map((at) => at.map((n) => Math.round(4 * n)));
      assert.deepEqual(path, [[1, 3], [3, 3]]);
    });
    assert.deepEqual(pitchesOn(page), [48, 52, 55]);
    assert(notes(page)[0][1] < notes(page)[1][1], 'the front of a key is louder');
    await voicesBecome(stage, 2);
    await touch('touchCancel');
    await voicesBecome(stage, 0);
    await page.close();
  },
};
