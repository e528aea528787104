// The tuner, the tracked notes and the tracker's settings.
import { captioned, controls, parametersIn } from './controls.js';
import { box, html, panel, readout } from './dom.js';
import { levelMeter, meter, percent } from './meter.js';
import { roll } from './roll.js';
import { noteName } from './scale.js';
import { numberAt, watch } from './tree.js';

const IN_TUNE_CENTS = 5;
const SENDING = ['synth', 'channel', 'transpose', 'velocity', 'bend', 'bend_range', 'expression'];

function tuner() {
  const addresses = ['/tracker/note', '/tracker/cents', '/tracker/frequency'];
  const [pitch, cents, hertz] = addresses.map((address) => () => numberAt(address));
  const signed =
    new Intl.NumberFormat('en', { signDisplay: 'exceptZero', maximumFractionDigits: 0 });
  const element = box('tuner',
    readout('note', addresses, () => (pitch() ? noteName(pitch()) : '–')),
    html('div', { class: 'cents', 'aria-hidden': true }, html('span', {}, '♭'), box('needle'),
      html('span', {}, '♯')),
    readout('figure', addresses, () => (pitch()
      ? `${signed.format(cents())} cents · ${hertz().toFixed(1)} Hz` : 'Play into mic_in')));
  return watch(element, addresses, () => {
    element.style.setProperty('--cents', String(cents()));
    element.classList.toggle('hearing', pitch() > 0);
    element.classList.toggle('in-tune', pitch() > 0 && Math.abs(cents()) <= IN_TUNE_CENTS);
  });
}

export const trackerView = () => [
  box('rack tall',
    panel('Tuner', 'tuning', tuner(),
      captioned('mic', levelMeter('mic level', '/meter/mic')),
      captioned('confidence',
        meter('confidence', '/tracker/confidence', (share) => [share, percent(share)]))),
    panel('Notes', 'tracked', roll())),
  box('rack',
    panel('Listening', 'inline', controls('/tracker', parametersIn('/tracker', SENDING))),
    panel('Sending', 'inline', controls('/tracker', SENDING))),
];
