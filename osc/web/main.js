// The frame around the sections, and the start.
import { action, control } from './controls.js';
import { fillDock } from './dock.js';
import { assign, box, byId, html, readout, rebuilding } from './dom.js';
import { icon } from './icons.js';
import { playComputerKeys } from './keyboard.js';
import { learnButton, startLearn } from './learn.js';
import { followLogin } from './login/login.js';
import { looperView } from './looper/looper.js';
import { levelMeter, loadMeter } from './meter.js';
import { mixerView } from './mixer/mixer.js';
import { pedalsView, STRIP } from './mixer/pedals.js';
import { acceptDrops } from './mixer/upload.js';
import { guardNotes, releaseAll, SYNTH } from './notes.js';
import { showError } from './notices.js';
import { presetsView } from './presets.js';
import { recorderView } from './recorder.js';
import { recordTracker } from './roll.js';
import { setlistView } from './stage/setlist.js';
import { stageView } from './stage/stage.js';
import { recordLevels } from './sound_check.js';
import { synthView } from './synth.js';
import { systemView } from './system.js';
import { trackerView } from './tracker.js';
import { follow, note, numberAt, ONLINE, SHAPE, textAt, watch } from './tree.js';
import { tunerLink, tunerView } from './tuner.js';

const SECTION = 'section';
const VIEWS = new Map(Object.entries({
  synth: synthView,
  mixer: mixerView,
  pedals: pedalsView,
  tracker: trackerView,
  looper: looperView,
  recorder: recorderView,
  presets: presetsView,
  system: systemView,
  tuner: tunerView,
  stage: stageView,
  setlist: setlistView,
}));

function showSections() {
  const choose = () => {
    const [section, strip] = location.hash.slice(1).split('/');
    if (strip) note(STRIP, strip);
    note(SECTION, VIEWS.has(section) ? section : 'synth');
  };
  addEventListener('hashchange', choose);
  choose();
  for (const name of VIEWS.keys()) {
    if (name === 'tuner' || name === 'setlist') continue; // they have buttons of their own
    const link = byId('tabs').appendChild(html('a', { href: `#${name}` }, name));
    watch(link, SECTION, () => assign(link, { 'aria-current': textAt(SECTION) === name }));
  }
  rebuilding(byId('view'), SECTION, () => textAt(SECTION), () => {
    assign(byId('view'), { 'aria-label': textAt(SECTION) }).scrollTo(0, 0);
    return VIEWS.get(textAt(SECTION))?.() ?? [];
  });
}

function fillDesk() {
  const current = readout('', '/preset/current', () => textAt('/preset/current') || 'no preset');
  byId('desk').append(
    box('stepper', action('/preset/previous', icon('left')),
      assign(current, { role: 'status' }), action('/preset/next', icon('right'))),
    loadMeter(),
    box('outputs', levelMeter('left output', '/meter/out_l'),
      levelMeter('right output', '/meter/out_r')),
    assign(control('/master/level', 'master'), { id: 'master' }),
    tunerLink(),
    learnButton(),
    assign(action('/panic', 'Panic'), { class: 'panic', onclick: releaseAll }));
  byId('loading').append(
    readout('', '/status/loading', () => (numberAt('/status/loading') ? 'Loading…' : '')));
}

function troubleText() {
  if (!numberAt(ONLINE)) return 'No connection to sackbut. Trying again…';
  return numberAt('/status/jack') ? '' : 'No JACK server is running, so there is no sound.';
}

function start() {
  note(SYNTH, 1);
  guardNotes();
  playComputerKeys();
  recordTracker();
  recordLevels();
  acceptDrops();
  fillDesk();
  showSections();
  fillDock(byId('dock'), SECTION);
  startLearn(byId('learning'));
}

let started = false;
watch(document.body, SHAPE, () => {
  if (started || !numberAt(SHAPE)) return;
  started = true;
  start();
});
watch(document.body, [ONLINE, '/status/jack'], () => {
  document.body.classList.toggle('offline', !numberAt(ONLINE));
  // Before the first attempt has ended, there is nothing to report.
  const text = textAt(ONLINE) && troubleText();
  if (byId('trouble').textContent !== text) byId('trouble').textContent = text;
});
addEventListener('error', ({ message }) => showError(message));
followLogin();
follow((address, reason) => showError(`${address}: ${reason}`));
