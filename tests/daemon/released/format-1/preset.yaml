format: 1
name: Slide bass
description: A sample of format 1.
program: 39
synth:
  1:
    voices: 1
    glide: 0.08
    osc:
      1: {wave: saw, octave: -1}
      2: {wave: pulse, level: 60%, detune: 0.07}
    filter: {type: ladder, cutoff: 1.2 kHz, resonance: 0.4}
  2: {instrument: clarinet, level: -6 dB, mute: on}
fx:
  chain: [distortion, echo, echo2]
  echo: {time: 350 ms, feedback: 0.4}
  echo2: {time: 1}
  send: {decay: 3}
tracker: {synth: 1, bend: slide}
generator: {wave: square}
