format: 1
name: String ensemble
description: The strings of the system's General MIDI font.
keep: [synth/1/channel, synth/1/program_change, synth/1/low_key, synth/1/high_key,
  synth/1/low_velocity, synth/1/high_velocity]
synth:
  1:
    instrument: soundfont
    velocity: 0.5
    reverb: 0.3
    soundfont: {program: 49, gain: -1}
