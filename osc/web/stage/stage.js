// The view for a gig: few things, and large.
import { action, toggle } from '../controls.js';
import { assign, box, html, readout, rebuilding } from '../dom.js';
import { icon } from '../icons.js';
import { send, whenCaughtUp } from '../link.js';
import { stageLoops } from '../looper/loop.js';
import { tapButton } from '../midi/tempo.js';
import { effectsIn, painted, strips } from '../mixer/strips.js';
import { note, numberAt, ONLINE, SHAPE, textAt, watch, wordsAt } from '../tree.js';
import { tuner } from '../tuner.js';
import { keepAwake } from './awake.js';

const [INDEX, TITLES, NAME] = ['/setlist/index', '/setlist/titles', '/setlist/current'];
const LATE = 'answer is late';
const BEAT_MS = 250;
const LATE_BEATS = 4;
const SMALLEST_PX = 14;
// What a page-turning pedal types.
const STEPS = new Map([['PageDown', 'next'], ['ArrowRight', 'next'], ['ArrowDown', 'next'],
  ['PageUp', 'previous'], ['ArrowLeft', 'previous'], ['ArrowUp', 'previous']]);

/**
 * Text in the largest type that fits its box.
 * @param {string} className
 * @param {number} largest in pixels
 * @param {string[]} addresses
 * @param {() => string} text
 */
function fitted(className, largest, addresses, text) {
  const words = readout('', addresses, text);
  const frame = box(`fitted ${className}`, words);
  const fits = (/** @type {number} */ size) => {
    words.style.fontSize = `${size}px`;
    return words.offsetHeight <= frame.clientHeight && words.scrollWidth <= frame.clientWidth;
  };
  const fit = () => {
    let size = SMALLEST_PX;
    for (let step = 128; step >= 1; step /= 2) {
      if (size + step <= largest && fits(size + step)) size += step;
    }
    fits(size);
  };
  new ResizeObserver(fit).observe(frame);
  return watch(frame, addresses, () => {
    frame.hidden = !text();
    fit();
  });
}

function topBar() {
  const place = () => (numberAt(INDEX) ? `${numberAt(INDEX)} / ${wordsAt(TITLES).length}` : '');
  const tempo = readout('bpm', '/tempo/bpm', () => numberAt('/tempo/bpm').toFixed(0));
  const tap = assign(tapButton(), { class: 'beat' });
  tap.replaceChildren(box('', tempo, html('small', {}, 'tap')));
  return box('stage-bar',
    html('a', { class: 'button square', href: '#mixer', 'aria-label': 'Leave the stage view' },
      icon('close')),
    html('a', { class: 'button', href: '#setlist' }, 'Set list'),
    readout('place', [INDEX, TITLES], place), tap);
}

function song() {
  const title = () => textAt('/setlist/title') || (textAt(NAME) ? 'No entries' : 'No set list');
  const problem = html('p', { class: 'problem', role: 'alert' },
    readout('', '/setlist/problem', () => textAt('/setlist/problem')));
  return box('song',
    assign(fitted('song-title', 220, ['/setlist/title', NAME], title),
      { role: 'heading', 'aria-level': 2, 'aria-live': 'polite' }),
    fitted('song-notes', 56, ['/setlist/notes'], () => textAt('/setlist/notes')),
    watch(problem, '/setlist/problem', () => (problem.hidden = !textAt('/setlist/problem'))));
}

function steps() {
  const next = () => textAt('/setlist/next_title') || (numberAt(INDEX) ? 'The end' : '');
  return box('steps', action('/setlist/previous', icon('left')),
    action('/setlist/next', box('coming',
      fitted('next-title', 56, ['/setlist/next_title', INDEX], next), icon('right'))));
}

function switches() {
  // As under /stage/switch, the guitar's come first.
  const inOrder = () => strips().sort((one, other) =>
    Number(other.id === 'input') - Number(one.id === 'input'));
  const effects = () => inOrder()
    .flatMap(({ title, fx }) => effectsIn(fx).map((name) => ({ title, fx, name })));
  return rebuilding(box('switches'), [SHAPE, ...strips().map(({ fx }) => `${fx}/chain`)], effects,
    () => effects().map(({ title, fx, name }) => painted(assign(
      toggle(`${fx}/${name}/bypass`, box('', html('small', {}, title),
        fitted('effect', 34, [], () => name))),
      { class: 'stomp' }), name)));
}

/**
 * Asks more often than the link does, since a player trusts what this screen says.
 * @param {HTMLElement} view
 */
function keepWatch(view) {
  const screen = keepAwake(view);
  const turnPage = (/** @type {KeyboardEvent} */ event) => {
    if (!view.isConnected || !STEPS.has(event.key) || event.altKey) return;
    event.preventDefault();
    if (!event.repeat) send(`/setlist/${STEPS.get(event.key)}`);
  };
  addEventListener('keydown', turnPage);
  let unanswered = 0;
  const beat = setInterval(() => {
    if (!view.isConnected) {
      clearInterval(beat);
      removeEventListener('keydown', turnPage);
      screen.release();
      return;
    }
    screen.renew();
    if (unanswered === LATE_BEATS) note(LATE, 1);
    if (unanswered++ > 0) return;
    whenCaughtUp(() => {
      unanswered = 0;
      if (numberAt(LATE)) note(LATE, 0);
    });
  }, BEAT_MS);
}

export function stageView() {
  const lost = html('p', { class: 'lost', role: 'alert' }, 'No link');
  const view = box('gig', topBar(), song(), tuner(), switches(), steps(),
    watch(lost, [ONLINE, LATE], () => (lost.hidden = numberAt(ONLINE) === 1 && !numberAt(LATE))));
  keepWatch(view);
  return [view, stageLoops()];
}
