"""Reads recorded notes from SoundFonts and from Gravis patches."""
import ctypes
import struct
from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import fft, signal

from .signals import RATE, Array, hertz, rms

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
DRUMS = (36, 38, 42, 35, 37, 40, 41, 43, 44, 45, 46, 47, 48, 49, 50, 51)  # kick, snare, hi-hat, ...


@dataclass
class Recording:
    pitch: float  # as measured
    samples: Array  # at SAMPLE_RATE
    held: int  # the samples before the player lets go


@dataclass
class SampleSet:
    """The notes of one instrument, from low to high."""
    program: int
    recordings: list[Recording]


def measure(part: Array, key: float, least_likeness: float = 0.85) -> float | None:
    """The pitch of a steady sound, unless it is unclear or is not the key's."""
    if rms(part) < 1e-5:
        return None
    size = 1 << 14
    powers = np.abs(fft.rfft(part.astype(np.float32), size)[:size // 4]) ** 2
    turns = np.arange(len(powers), dtype=np.float32) / size * SAMPLE_RATE

    def likeness(pitch: float) -> float:
        return float(powers @ np.cos(np.float32(2 * np.pi / hertz(pitch)) * turns) / powers.sum())

    pitch = max(key + np.linspace(-0.7, 0.7, 57), key=likeness)
    above = max(likeness(pitch + 12), likeness(pitch + 19.02))
    return pitch if likeness(pitch) > max(least_likeness, above / 0.95) else None


def prepare(samples: Array, key: float) -> list[Recording]:
    """The note from its first sound and at a standard level, or nothing if it is unfit."""
    pitch = measure(samples[SAMPLE_RATE // 10:SAMPLE_RATE // 2], key)
    if pitch is None:
        return []
    start = int(np.argmax(np.abs(samples) > 0.005 * np.abs(samples).max()))
    samples = (samples[start:] / rms(samples[:SAMPLE_RATE // 3])).astype(np.float32)
    return [Recording(pitch, samples, len(samples) - SAMPLE_RATE // 10)]


class Font:
    """A SoundFont, played by FluidSynth."""

    def __init__(self, path: Path) -> None:
        self.fluid = fluid = ctypes.CDLL("libfluidsynth.so.3")
        fluid.new_fluid_settings.restype = fluid.new_fluid_synth.restype = ctypes.c_void_p
        settings = ctypes.c_void_p(fluid.new_fluid_settings())
        fluid.fluid_settings_setnum(settings, b"synth.sample-rate", ctypes.c_double(SAMPLE_RATE))
        for effect in (b"synth.reverb.active", b"synth.chorus.active"):
            fluid.fluid_settings_setint(settings, effect, 0)
        self.synth = ctypes.c_void_p(fluid.new_fluid_synth(settings))
        if fluid.fluid_synth_sfload(self.synth, bytes(path), 1) < 0:
            raise SystemExit(f"cannot load the SoundFont {path}")

    def render(self, count: int) -> Array:
        left, right = np.zeros((2, count), np.float32)
        self.fluid.fluid_synth_write_float(self.synth, count, left.ctypes, 0, 1, right.ctypes, 0, 1)
        return np.asarray(left + right)

    def strike(self, channel: int, key: int) -> Array:
        self.fluid.fluid_synth_noteon(self.synth, channel, key, 70 + 45 * (key % 2))
        samples = self.render(SECONDS * SAMPLE_RATE)
        self.fluid.fluid_synth_all_sounds_off(self.synth, channel)
        self.render(1024)
        return samples

    def instruments(self, left_out: Container[int] = ()) -> list[SampleSet]:
        """Every third key of each program."""
        sets = []
        for program, (low, high) in (STRUCK | SUSTAINED).items():
            if program in left_out:
                continue
            self.fluid.fluid_synth_program_change(self.synth, 0, program)
            sets.append(SampleSet(program, [recording for key in range(low, high + 1, 3)
                                            for recording in prepare(self.strike(0, key), key)]))
        return [each for each in sets if len(each.recordings) > 3]

    def drums(self) -> list[Array]:
        """At RATE, in the order of DRUMS."""
        return [signal.resample_poly(self.strike(9, key), 1, OVERSAMPLING) for key in DRUMS]


def read_patch(path: Path) -> list[Recording]:
    """The 16-bit waves of a GF1 patch, with their loops played out."""
    data, recordings = path.read_bytes(), []
    place = 239  # after the headers of the file, its instrument and its layer
    for _ in range(data[198]):
        size, loop_start, loop_end, rate, _, _, millihertz = struct.unpack_from("<3IH3I", data,
                                                                                place + 8)
        modes = data[place + 55]
        wide, unsigned, looped, to_and_fro = (bool(modes & bit) for bit in (1, 2, 4, 8))
        wave = np.frombuffer(data, "<u2" if unsigned else "<i2", size // 2, place + 96)
        place += 96 + size
        if not wide:
            continue
        samples = wave / 32768 - unsigned
        if looped and loop_end > loop_start + 2:
            loop = samples[loop_start // 2:loop_end // 2]
            loop = np.append(loop[::-1], loop) if to_and_fro else loop
            samples = np.append(samples[:loop_end // 2], np.resize(loop, SECONDS * rate))
        samples = signal.resample(samples[:SECONDS * rate],
                                  min(len(samples), SECONDS * rate) * SAMPLE_RATE // rate)
        recordings += prepare(np.pad(samples, (0, SECONDS * SAMPLE_RATE - len(samples))),
                              69 + 12 * np.log2(millihertz / 440e3))
    return sorted(recordings, key=lambda recording: recording.pitch)


def read_patches(folder: Path) -> list[SampleSet]:
    """Each file's name begins with the number of its program."""
    patches = ((int(path.name[:3]), path) for path in sorted(folder.glob("*.pat")))
    sets = [SampleSet(program, read_patch(path)) for program, path in patches
            if program in STRUCK | SUSTAINED]
    if not sets:
        raise SystemExit(f"{folder} holds no patches; install freepats")
    return [each for each in sets if each.recordings]


def read_banks() -> tuple[list[SampleSet], list[list[Array]]]:
    """The instruments and the drum kits."""
    folder = Path("/usr/share/sounds/sf2")
    fonts = [Font(path) for path in (
        folder / "TimGM6mb.sf2", folder / "sf_GMbank.sf2", folder / "A320U.sf2",
        Path("/usr/share/minuet/soundfonts/GeneralUser-v1.47.sf2"))]
    # The tracker is tested and scored on these instruments of FluidR3, so it must not learn them.
    scored = {24, 25, 26, 27, 32, 33, 34, 40, 56, 57, 58, 65, 66, 71, 73}
    return ([*read_patches(Path("/usr/share/midi/freepats/Tone_000")),
             *(each for font in fonts for each in font.instruments()),
             *Font(folder / "FluidR3_GM.sf2").instruments(scored)],
            [font.drums() for font in fonts])
