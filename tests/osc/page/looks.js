import assert from 'node:assert/strict';
import { chainShown, open, openPedals } from './hands.js';
import { eventually, SCREENS } from './stage.js';

const SECTIONS = ['synth', 'mixer', 'pedals', 'tuner', 'tracker', 'looper', 'recorder', 'presets',
  'system'];
const WORKED = ['button', 'combobox', 'link', 'radio', 'searchbox', 'slider', 'textbox'];

function clippedOrTiny() {
  const faults = [...document.querySelectorAll('header, main, footer, .panel, .pedal')]
    .filter((box) => box.scrollWidth > box.clientWidth + 1);
  const preset = document.querySelector('.stepper span');
  if (preset.clientWidth < 70) faults.push(preset);
  for (const target of document.querySelectorAll('a, button, select, input')) {
    const { width, height } = target.getBoundingClientRect();
    if (width > 0 && Math.min(width, height) < 24 && !target.matches('.black')) faults.push(target);
  }
  return faults.map((element) => element.ariaLabel ?? element.tagName);
}

export const looks = {
  async 'every section fits every screen, with targets that a finger can hit'(page, stage) {
    const chain = ['wah', 'bitcrusher', 'gate', 'compressor', 'amp', 'cabinet', 'eq'];
    stage.send('/fx/chain', ...chain);
    await openPedals(page, 'Master');
    await chainShown(page, ...chain);
    for (const { viewport } of Object.values(SCREENS)) {
      await page.setViewportSize(viewport);
      for (const section of SECTIONS) {
        await page.evaluate((hash) => (location.hash = hash), section);
        await page.locator(`main[aria-label=${section}]`).waitFor();
        // The keyboard takes a frame to fit itself to a new width.
        await eventually(async () => assert.deepEqual(await page.evaluate(clippedOrTiny), [],
          `${section}, ${viewport.width}`));
      }
    }
  },

  async 'a screen reader gets a name and the focus for every control'(page) {
    const browser = await page.context().newCDPSession(page);
    for (const section of SECTIONS) {
      await open(page, section);
      const { nodes } = await browser.send('Accessibility.getFullAXTree');
      const controls = nodes.filter(({ ignored, role }) => !ignored && WORKED.includes(role.value));
      assert(controls.length > 50, section);
      for (const { name, role, properties } of controls) {
        assert.match(name.value, /\w/, `a ${role.value} in ${section}`);
        assert(properties.some((each) => each.name === 'focusable'), name.value);
      }
    }
    await browser.detach();
  },

  async 'every setting of the daemon has a control'(page, stage) {
    const leaves = (node) => (node.CONTENTS ? Object.values(node.CONTENTS).flatMap(leaves) : node);
    const reply = await fetch(stage.origin, { headers: { Accept: 'application/json' } });
    const tree = await reply.json();
    const types = Object.keys(tree.CONTENTS.fx.CONTENTS)
      .filter((name) => !['chain', 'preset', 'send'].includes(name));
    // The timeline stands for these.
    const present = new Set(['/song/position', '/song/loop_start', '/song/loop_end']);
    const collect = async () => (await page.locator('[data-address]')
      .evaluateAll((controls) => controls.map((control) => control.dataset.address)))
      .forEach((address) => present.add(address));
    for (const section of SECTIONS) {
      await open(page, section);
      await collect();
    }
    await open(page, 'synth');
    stage.send('/synth/1/instrument', 'soundfont');
    await page.locator('.font').waitFor();
    await collect();
    stage.send('/synth/1/instrument', 'analog');
    await openPedals(page, 'Master');
    // A chain cannot hold every type at once.
    for (const some of [types.slice(0, 12), types.slice(12)]) {
      stage.send('/fx/chain', ...some);
      await chainShown(page, ...some);
      await collect();
    }
    const missing = leaves(tree).filter(({ DEFAULT }) => DEFAULT).map(({ FULL_PATH }) => FULL_PATH)
      .filter((address) => !present.has(address.replace(/^\/synth\/\d/, '/synth/1')));
    assert.deepEqual(missing, []);
    stage.send('/fx/chain', '');
  },
};
