// The control page, in Chromium, against the daemon. The parts share one stage, which is slow to
// set up. SACKBUT names the program, and CHROMIUM the browser if it is not on the PATH.
// ONLY picks the parts whose names hold its text.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { connection } from './connection.js';
import { files } from './files.js';
import { keys } from './keys.js';
import { looks } from './looks.js';
import { looper } from './looper.js';
import { midi } from './midi.js';
import { mixer } from './mixer.js';
import { sections } from './sections.js';
import { Stage } from './stage.js';

test('the page', async (suite) => {
  const stage = new Stage();
  try {
    await stage.open();
    const page = await stage.visit();
    const parts = {
      ...keys, ...sections, ...midi, ...mixer, ...files, ...looper, ...looks, ...connection,
    };
    for (const [name, run] of Object.entries(parts)) {
      if (!name.includes(process.env.ONLY ?? '')) continue;
      await suite.test(name, async () => {
        page.sent.length = 0;
        await run(page, stage);
        assert.deepEqual(page.faults.splice(0), []);
      });
    }
  } finally {
    await stage.close();
  }
});
