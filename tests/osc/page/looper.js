// The looper.
import assert from 'node:assert/strict';
import { click, named, open } from './hands.js';
import { becomes, eventually } from './stage.js';

export const looper = {
  async 'a loop is recorded, shown, saved and loaded into another'(page, stage) {
    const switchOf = (number) => named(page, 'button', `looper ${number} record`);
    const shows = (number, state) =>
      becomes(() => switchOf(number).locator('.state').textContent(), state);
    const drawnHeight = (number) =>
      switchOf(number).locator('path').evaluate((path) => path.getBBox().height);
    const position = () =>
      switchOf(1).locator('.wave').evaluate((wave) => wave.style.getPropertyValue('--at'));
    await open(page, 'looper');
    stage.send('/generator/amplitude', 0.25);
    await switchOf(1).click();
    await shows(1, 'recording');
    await eventually(async () => assert(await stage.read('/looper/1/length') > 0.5));
    await switchOf(1).click();
    await shows(1, 'playing');
    stage.send('/generator/amplitude', 0);
    await eventually(async () => assert(await drawnHeight(1) > 20));
    assert.equal(await drawnHeight(2), 0);
    const before = await position();
    await eventually(async () => assert.notEqual(await position(), before));

    await named(page, 'textbox', 'Loop name').fill('drone');
    await click(page, 'Save');
    await named(page, 'combobox', 'The loop to save or to load').selectOption('Loop 2');
    await click(page, 'drone');
    await shows(2, 'stopped');
    await eventually(async () => assert(await drawnHeight(2) > 20));

    await open(page, 'stage');
    await shows(1, 'playing');
    await named(page, 'link', 'Leave the stage view').click();
    await open(page, 'looper');
    await click(page, 'stop all');
    await shows(1, 'stopped');
    for (const number of [1, 2]) {
      await click(page, `looper ${number} clear`);
      await shows(number, 'empty');
    }
  },
};
