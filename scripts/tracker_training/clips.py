"""Reads a folder of recorded clips, laid out as docs/tracker.md describes."""
import csv
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import soundfile
from scipy import ndimage, signal

from .banks import OVERSAMPLING, SAMPLE_RATE, Recording, SampleSet, measure
from .signals import HOP, RATE, Array, hertz, rms

# A word in a folder's name, and the General MIDI program that is most like it.
PROGRAMS = {"tuba": 58, "trombone": 57, "trumpet": 56, "horn": 60, "sax": 65, "clarinet": 71,
            "oboe": 68, "bassoon": 70, "flute": 73, "violin": 40, "viola": 41, "cello": 42,
            "double-bass": 43, "guitar": 27, "voice": 53}
TUBA, GUITAR, PIZZICATO = 58, 27, 32

# The network never hears these, so they show how it does on a new player. The tuba is the only
# brass, so it can spare no more than two of its notes.
HELD_OUT = {"alto-sax-a", "tenor-sax-b", "double-bass", "guitar"}
HELD_OUT_NOTES = {("tuba", 43), ("tuba", 50)}


@dataclass
class Slur:
    samples: Array  # at SAMPLE_RATE
    pitches: Array  # at each hop
    first: float  # the two notes' pitches
    second: float
    leaves: int  # the hop at which it leaves the first note
    arrives: int


@dataclass
class Clips:
    instruments: dict[str, SampleSet] = field(default_factory=dict)
    slurs: list[Slur] = field(default_factory=list)
    noises: list[Array] = field(default_factory=list)  # at RATE


def read_clip(path: Path, rate: int) -> Array:
    try:
        samples, own_rate = soundfile.read(path, dtype="float32", always_2d=True)
    except RuntimeError as error:
        raise SystemExit(str(error))
    return np.asarray(signal.resample_poly(samples.mean(axis=1), rate, own_rate), np.float32)


def envelope_of(samples: Array) -> Array:
    return np.asarray(np.sqrt(np.abs(ndimage.uniform_filter1d(samples ** 2, SAMPLE_RATE // 25))))


def stretch(samples: Array, pitch: float, start: int, factor: float) -> Array:
    """Makes it longer from `start` on, at the same pitch, by repeating whole periods (WSOLA)."""
    period = int(SAMPLE_RATE / hertz(pitch))
    window = np.hanning(2 * period + 1)[:-1].astype(np.float32)
    result = np.zeros(int(len(samples) * factor) + 2 * period, np.float32)
    result[:period] = samples[:period] * window[period:]
    source = target = 0
    while source + 4 * period < len(samples):
        result[target:target + 2 * period] += window * samples[source:source + 2 * period]
        source, target = source + period, target + period
        if source - period / 2 > max(start + (target - start) / factor, start, period):
            first = source - period - period // 4
            likeness = np.correlate(samples[first:first + period // 2 + period],
                                    samples[source:source + period])
            source = first + int(likeness.argmax())
    return result[:target]


def recording_of(samples: Array, pitch: float, plucked: bool) -> Recording:
    envelope = envelope_of(samples)
    held = int(np.flatnonzero(envelope > (0.04 if plucked else 0.25) * envelope.max())[-1])
    fade = SAMPLE_RATE // 20
    samples = samples / np.float32(0.8 * envelope[:SAMPLE_RATE // 2].max())
    samples[-fade:] *= np.linspace(1, 0, fade)
    return Recording(pitch, samples, min(held, len(samples) - fade))


def read_note(path: Path, key: float, onset: float, program: int) -> list[Recording]:
    samples = read_clip(path, SAMPLE_RATE)[int(max(onset - 0.015, 0) * SAMPLE_RATE):]
    settled = samples[SAMPLE_RATE // 16:SAMPLE_RATE // 2]
    pitch = measure(settled * signal.windows.tukey(len(settled)), key, 0.7)
    if pitch is None or abs(pitch - key) > 0.5:
        return []
    versions = [samples]
    if program == TUBA:
        # Played faster as a smaller horn, its notes would be too short, and its attacks may be.
        longer = stretch(samples, pitch, SAMPLE_RATE // 7, 2.2)
        versions = [longer, longer, stretch(samples, pitch, 0, 1.6)]
    return [recording_of(version, pitch, program in (GUITAR, PIZZICATO)) for version in versions]


def follow_pitch(samples: Array, low: float, high: float) -> Array:
    """The pitch at each hop, for a sound that stays between `low` and `high`."""
    size, step = 1024, 4 * OVERSAMPLING * HOP
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(samples, size // 2), size)[::step]
    window = np.hanning(size)

    def correlate(sound: Array) -> Array:
        return np.fft.irfft(np.abs(np.fft.rfft(sound, 2 * size)) ** 2)

    lags = np.arange(int(SAMPLE_RATE / hertz(high)), int(SAMPLE_RATE / hertz(low)))
    likeness = correlate(frames * window)[:, lags] / correlate(window)[lags] ** 0.8
    pitches = 69 + 12 * np.log2(SAMPLE_RATE / 440 / lags[likeness.argmax(axis=1)])
    return np.repeat(ndimage.median_filter(pitches, 5), 4)[:len(samples) // (OVERSAMPLING * HOP)]


def read_slur(path: Path, first_key: float, second_key: float) -> list[Slur]:
    """Nothing if the move between the two notes cannot be followed."""
    samples = read_clip(path, SAMPLE_RATE)
    pitches = follow_pitch(samples, min(first_key, second_key) - 1.5,
                           max(first_key, second_key) + 1.5)
    first, second = float(np.median(pitches[5:35])), float(np.median(pitches[150:350]))
    if max(abs(first - first_key), abs(second - second_key)) > 0.6 or abs(first - second) < 0.8:
        return []
    reach = min(abs(first - second) / 2, 0.8)
    leaves = 20 + int(np.argmax(np.abs(pitches[20:] - first) > reach))
    arrives = leaves + int(np.argmax(np.abs(pitches[leaves:] - second) < reach))
    if leaves < 35 or arrives > 150 or np.abs(pitches[arrives:350] - second).max() > 1.2:
        return []
    return [Slur(samples / np.float32(rms(samples)), pitches, first, second, leaves, arrives)]


def program_of(file: Path) -> int:
    if "pizz" in file.name:
        return PIZZICATO
    for word, program in PROGRAMS.items():
        if word in file.parent.name:
            return program
    raise SystemExit(f"{file}: its folder's name must hold one of {', '.join(PROGRAMS)}")


def read_clips(folder: Path) -> tuple[Clips, Clips]:
    """Those to learn from, and those that are held out."""
    index = folder / "index.csv"
    if not index.is_file():
        raise SystemExit(f"{index} is missing")
    learnt, held_out = Clips(), Clips()
    notes: dict[tuple[bool, str, int], list[Recording]] = defaultdict(list)
    rows = csv.DictReader(index.read_text().splitlines())
    for row in rows:
        try:
            file = folder / row["file"]
            if row["kind"] == "noise":
                noise = read_clip(file, RATE)
                learnt.noises.append(3 * noise / np.abs(noise).max())
            elif row["kind"] == "slur":
                learnt.slurs += read_slur(file, float(row["from_midi"]), float(row["midi"]))
            else:
                name, key, program = file.parent.name, float(row["midi"]), program_of(file)
                out = name in HELD_OUT or (name, key) in HELD_OUT_NOTES
                notes[out, name, program] += read_note(file, key, float(row["onset_s"]), program)
        except (KeyError, TypeError, ValueError) as error:
            raise SystemExit(f"{index}, line {rows.line_num}: {error}")
    for (out, name, program), recordings in notes.items():
        if recordings:
            recordings.sort(key=lambda recording: recording.pitch)
            name += "-pizzicato" if program == PIZZICATO else ""
            (held_out if out else learnt).instruments[name] = SampleSet(program, recordings)
    if not (learnt.instruments and learnt.slurs and learnt.noises and held_out.instruments):
        raise SystemExit(f"{index} must list notes, slurs, noises and an instrument to hold out")
    held_out.noises = learnt.noises
    return learnt, held_out
