format: 1
name: Backing singers
description: One voice a third above yours, and one a fourth below. Set key/root to the song's key.
keep: [key/root]
key: {scale: major}
mic:
  fx:
    chain: [eq, harmony, compressor, reverb]
    eq: {low_cut: 80 Hz, high_freq: 8 kHz, high_gain: 2 dB}
    harmony: {steps: 2, steps2: -3, level: -3 dB, level2: -4 dB, spread: 0.8, mix: 0.45}
    compressor: {threshold: -22 dB, ratio: 3, knee: 8 dB, attack: 8 ms, release: 150 ms, gain: 7 dB}
    reverb: {decay: 1.6, damping: 0.4, predelay: 30 ms, mix: 0.18}
