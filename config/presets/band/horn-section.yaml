format: 1
name: Horn section
description: Two more horns, a third and a sixth below yours. Set key/root to the tune's key.
keep: [key/root]
key: {scale: major}
mic:
  fx:
    chain: [eq, harmony, compressor, reverb]
    eq: {low_cut: 60 Hz, mid2_freq: 2.8 kHz, mid2_gain: -2 dB}
    harmony: {steps: -2, steps2: -5, level: -1 dB, level2: -2 dB, spread: 0.6}
    compressor: {threshold: -18 dB, ratio: 2.5, knee: 10 dB, attack: 20 ms, release: 200 ms, gain: 5 dB}
    reverb: {decay: 1.4, damping: 0.45, predelay: 24 ms, mix: 0.16}
