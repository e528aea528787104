format: 1
name: Bass and piano
description: A double bass below middle C, and a piano from there up. Load init to undo the split.
keep: [synth/1/channel, synth/1/program_change]
synth:
  1:
    instrument: soundfont
    low_key: 60
    voices: 32
    velocity: 0.9
    reverb: 0.15
    soundfont: {program: 1, gain: 3}
  2:
    instrument: soundfont
    channel: 0  # whichever the keyboard sends on
    program_change: off
    high_key: 59
    transpose: -12
    voices: 1
    velocity: 0.6
    soundfont: {program: 33, gain: -3}
