// One synth's panel, in the order that the signal takes.
import { captioned, control, controls, parametersIn, segments } from './controls.js';
import { box, html, panel, readout, rebuilding } from './dom.js';
import { envelopeGraph, filterGraph, STAGES } from './graphs.js';
import { ZONE, zonePanel } from './midi/zone.js';
import { selectedSynth, SYNTH } from './notes.js';
import { presetMenu } from './presets.js';
import { soundFontPanel } from './soundfont.js';
import { childrenOf, entryAt, has, note, numberAt, SHAPE, textAt, watch } from './tree.js';

const OUTPUT = ['level', 'pan', 'reverb', 'expression', 'mute'];
const GESTURE = ['gesture_scale', 'gesture_speed'];

/** @param {import('./tree.js').Entry} folder */
function oscillator({ address, name }) {
  const row = box('oscillator', control(`${address}/wave`, `osc ${name}`),
    controls(address, parametersIn(address, ['wave'])));
  return watch(row, [`${address}/level`, `${address}/wave`], () => {
    row.classList.toggle('idle', numberAt(`${address}/level`) === 0);
    row.querySelector('[data-address$="/width"]')?.classList
      .toggle('idle', textAt(`${address}/wave`) !== 'pulse');
  });
}

/** @param {string} synth */
function analogPanels(synth) {
  const [filter, amp, curve] = ['filter', 'amp', 'amp/curve'].map((name) => `${synth}/${name}`);
  return [
    panel('Oscillators', 'oscillators flows', childrenOf(`${synth}/osc`).map(oscillator)),
    panel('Filter', 'filter flows', control(`${filter}/type`), filterGraph(filter),
      controls(filter, parametersIn(filter, ['type', ...STAGES])),
      envelopeGraph(filter, curve), controls(filter, STAGES)),
    box('stack',
      panel('Amplifier', 'amplifier flows', control(curve), envelopeGraph(amp, curve),
        controls(amp, parametersIn(amp, ['curve']))),
      panel('LFO', 'lfo', controls(`${synth}/lfo`))),
  ];
}

/** @param {string} synth */
const playsFont = (synth) => textAt(`${synth}/instrument`) === 'soundfont';

/** @param {string} synth */
function instrumentPanels(synth) {
  const model = `${synth}/model`;
  if (!has(model) && !playsFont(synth)) return analogPanels(synth);
  return [
    has(model)
      ? panel('Model', 'model flows', html('p', { class: 'blurb' }, entryAt(model).help),
        controls(model))
      : soundFontPanel(`${synth}/soundfont`),
    panel('LFO', 'lfo', controls(`${synth}/lfo`, parametersIn(`${synth}/lfo`, ['cutoff']))),
  ];
}

export function synthView() {
  const synths = childrenOf('/synth').map(({ address, name }) => ({
    value: name,
    name: `synth ${name}`,
    face: box('synth-tab', html('b', {}, name),
      readout('', `${address}/instrument`, () => textAt(`${address}/instrument`))),
  }));
  const model = () => `${selectedSynth()}/model`;
  const pickers = rebuilding(box('row'), SYNTH, selectedSynth, () => [
    control(`${selectedSynth()}/instrument`),
    captioned('sound', presetMenu(`${selectedSynth()}/preset`, 'Take the sound of a preset'))]);
  const key = () => [model(), has(model()) && entryAt(model()), playsFont(selectedSynth())];
  return [
    box('synth-bar', segments('Synth', synths, SYNTH, (number) => note(SYNTH, number)), pickers),
    rebuilding(box('rack'), [SYNTH, SHAPE], key, () => {
      const synth = selectedSynth();
      return [
        ...instrumentPanels(synth),
        box('stack',
          panel('Output', 'output', controls(synth, OUTPUT),
            html('a', { class: 'button', href: `#pedals/${numberAt(SYNTH)}` }, 'its pedals')),
          panel('Play zone', 'gesture', box('row', control(`${synth}/gesture_speed`, 'speed'),
            control(`${synth}/gesture_scale`, 'scale')))),
        panel('Keys', 'keys',
          controls(synth, parametersIn(synth, ['instrument', ...OUTPUT, ...GESTURE, ...ZONE]))),
        zonePanel(synth),
      ];
    }),
  ];
}
