format: 1
name: Grand piano
description: The piano of the system's General MIDI font.
keep: [synth/1/channel, synth/1/program_change, synth/1/low_key, synth/1/high_key,
  synth/1/low_velocity, synth/1/high_velocity]
synth:
  1:
    instrument: soundfont
    voices: 32
    velocity: 0.9
    reverb: 0.15
    soundfont: {program: 1, gain: 3}
