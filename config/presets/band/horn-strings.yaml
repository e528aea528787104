format: 1
name: Horn and strings
description: A horn plays strings in thirds, which swell with its breath. Set key/root to the tune's key.
keep: [key/root, tracker/channel, tracker/source, tracker/gate, tracker/reference, tracker/transpose,
  tracker/min_freq, tracker/max_freq, synth/1/channel, synth/1/program_change]
key: {scale: major}
tracker:
  synth: 1
  snap: on
  steps: 2
  expression: 11
synth:
  1:
    instrument: soundfont
    velocity: 0.3
    reverb: 0.4
    soundfont: {program: 49, gain: -3, release: 0.5}
