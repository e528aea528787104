"""Instruments that play the recorded samples of a SoundFont."""
import ctypes
from pathlib import Path

import numpy as np
from scipy import signal

from .signals import HOP, RATE, Array, Dice, hertz, per_sample, rms

OVERSAMPLING = 2
SAMPLE_RATE = OVERSAMPLING * RATE
SECONDS = 2

# General MIDI programs, counted from 0, with their lowest and highest notes.
STRUCK = {0: (33, 90), 4: (36, 84), 24: (40, 83), 25: (40, 83), 26: (40, 83), 27: (40, 86),
          28: (40, 76), 29: (40, 83), 32: (28, 60), 33: (28, 64), 34: (28, 64), 35: (28, 64),
          36: (28, 60), 46: (36, 88), 105: (48, 81)}
SUSTAINED = {22: (55, 88), 40: (55, 96), 41: (48, 84), 42: (36, 76), 43: (28, 60), 53: (45, 79),
             56: (52, 84), 57: (34, 74), 58: (28, 60), 59: (52, 82), 60: (34, 77), 64: (56, 87),
             65: (49, 81), 66: (44, 76), 67: (36, 69), 68: (58, 89), 69: (52, 81), 70: (34, 72),
             71: (50, 89), 72: (74, 103), 73: (60, 96), 74: (60, 93), 75: (60, 90), 77: (55, 84),
             78: (65, 96), 110: (55, 91)}

Recording = tuple[float, Array]  # its measured pitch and its samples
Bank = list[tuple[int, list[Recording]]]  # by program


def measure(samples: Array, key: int) -> float | None:
    """The pitch of a sample, unless it is unclear or is not the key's."""
    part = samples[SAMPLE_RATE // 10:SAMPLE_RATE // 2]
    if rms(part) < 1e-5:
        return None
    powers = np.abs(np.fft.rfft(part, 1 << 14)) ** 2
    turns = np.arange(len(powers), dtype=np.float32) / (1 << 14) * SAMPLE_RATE

    def likeness(pitch: float) -> float:
        return float(powers @ np.cos(np.float32(2 * np.pi / hertz(pitch)) * turns) / powers.sum())

    pitch = max(key + np.linspace(-0.7, 0.7, 57), key=likeness)
    above = max(likeness(pitch + 12), likeness(pitch + 19.02))
    return pitch if likeness(pitch) > max(0.85, above / 0.95) else None


def record(font: Path) -> Bank:
    """Every third key of each program, from FluidSynth."""
    fluid = ctypes.CDLL("libfluidsynth.so.3")
    fluid.new_fluid_settings.restype = fluid.new_fluid_synth.restype = ctypes.c_void_p
    settings = ctypes.c_void_p(fluid.new_fluid_settings())
    fluid.fluid_settings_setnum(settings, b"synth.sample-rate", ctypes.c_double(SAMPLE_RATE))
    for effect in (b"synth.reverb.active", b"synth.chorus.active"):
        fluid.fluid_settings_setint(settings, effect, 0)
    synth = ctypes.c_void_p(fluid.new_fluid_synth(settings))
    if fluid.fluid_synth_sfload(synth, bytes(font), 1) < 0:
        raise SystemExit(f"cannot load the SoundFont {font}")

    def render(count: int) -> Array:
        left, right = np.zeros((2, count), np.float32)
        fluid.fluid_synth_write_float(synth, count, left.ctypes, 0, 1, right.ctypes, 0, 1)
        return np.asarray(left + right)

    bank = []
    for program, (low, high) in (STRUCK | SUSTAINED).items():
        fluid.fluid_synth_program_change(synth, 0, program)
        recordings = []
        for key in range(low, high + 1, 3):
            fluid.fluid_synth_noteon(synth, 0, key, 70 + 45 * (key % 2))
            samples = render(SECONDS * SAMPLE_RATE)
            fluid.fluid_synth_all_sounds_off(synth, 0)
            render(1024)
            if pitch := measure(samples, key):
                start = int(np.argmax(np.abs(samples) > 0.01 * np.abs(samples).max()))
                recordings.append((pitch, samples[start:] / rms(samples[:SAMPLE_RATE // 3])))
        if len(recordings) > 3:
            bank.append((program, recordings))
    return bank


class Sampled:
    def __init__(self, dice: Dice, bank: Bank) -> None:
        self.dice = dice
        program, self.recordings = bank[dice.integers(len(bank))]
        self.size = dice.uniform(-4, 4)  # a larger or smaller instrument, in semitones
        self.low = max(round(self.recordings[0][0] + self.size), 24)
        self.high = min(round(self.recordings[-1][0] + self.size), 103)
        bends = program in SUSTAINED and dice.chance(0.4)
        self.scoop = dice.spread(0.05, 0.8) if bends else 0.0
        self.vibrato = dice.spread(0.05, 0.3) if dice.chance(0.15) else 0.0
        self.slides = dice.uniform(0, 0.3) if dice.chance(0.15) else 0.0

    def play(self, pitches: Array) -> Array:
        wanted = np.median(pitches) - self.size + self.dice.normal(0, 1)
        pitch, samples = min(self.recordings, key=lambda recording: abs(recording[0] - wanted))
        speeds = per_sample(2 ** ((pitches - pitch) / 12), OVERSAMPLING * HOP)
        position = np.cumsum(speeds, dtype=float)
        sound = np.interp(position, np.arange(len(samples)), samples, right=0)
        return np.asarray(signal.resample_poly(sound, 1, OVERSAMPLING))
