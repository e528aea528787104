import { named, open } from './hands.js';
import { voicesBecome } from './keys.js';
import { becomes } from './stage.js';

const lost = (page) => page.getByText('No connection');

export const connection = {
  async 'a daemon that falls silent is noticed, and no note is left hanging'(page, stage) {
    await open(page, 'synth');
    await page.keyboard.down('KeyZ');
    await voicesBecome(stage, 1);
    stage.daemon.kill('SIGSTOP');
    try {
      await lost(page).waitFor();
      await becomes(() => page.locator('.piano .down').count(), 0);
    } finally {
      stage.daemon.kill('SIGCONT');
    }
    await lost(page).waitFor({ state: 'hidden' });
    await voicesBecome(stage, 0);
    await page.keyboard.up('KeyZ');
  },

  async 'after a restart the page shows the new state, and plays'(page, stage) {
    stage.send('/synth/1/instrument', 'flute');
    await named(page, 'region', 'Model').waitFor();
    await stage.stopDaemon();
    await lost(page).waitFor();
    await stage.startDaemon();
    await named(page, 'region', 'Oscillators').waitFor();
    await lost(page).waitFor({ state: 'hidden' });
    await page.keyboard.down('KeyQ');
    await voicesBecome(stage, 1);
    await page.keyboard.up('KeyQ');
  },

  async 'the loss of JACK is told'(page, stage) {
    stage.jack.kill();
    await page.getByText('No JACK server').waitFor();
  },
};
