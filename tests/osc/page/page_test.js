// The control page, in Chromium, against the daemon. The parts share one stage, which is slow to
// set up. SACKBUT names the program, and CHROMIUM the browser if it is not on the PATH.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { connection } from './connection.js';
import { keys } from './keys.js';
import { looks } from './looks.js';
import { sections } from './sections.js';
import { Stage } from './stage.js';

test('the page', async (suite) => {
  const stage = new Stage();
  try {
    await stage.open();
    const page = await stage.visit();
    for (const [name, run] of Object.entries({ ...keys, ...sections, ...looks, ...connection })) {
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
