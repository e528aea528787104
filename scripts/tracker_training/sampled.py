"""Plays recorded notes and slurs, as larger or smaller instruments and with other habits."""
from collections.abc import Sequence

import numpy as np
from scipy import ndimage, signal

from .banks import OVERSAMPLING, SAMPLE_RATE, SUSTAINED, SampleSet
from .clips import Slur
from .instruments import Instrument
from .signals import (HOP, RATE, Array, Dice, Note, Take, add_at, empty_take, gain, hertz, hops_in,
                      per_sample)

BRASS = range(56, 61)
WOODWINDS = range(64, 80)
HALF_BAND = signal.firwin(19, 0.5)[::2].astype(np.float32)  # its other taps are 0, but for 0.5


def read_at(samples: Array, positions: Array) -> Array:
    positions = np.clip(positions, 0, len(samples) - 2)
    whole = positions.astype(int)
    before, fraction = samples[whole], (positions - whole).astype(np.float32)
    return np.asarray(before + fraction * (samples[whole + 1] - before))


def at_rate(sound: Array) -> Array:
    """From SAMPLE_RATE, which is twice as high."""
    return np.asarray(0.5 * sound[::2] + np.convolve(sound[1::2], HALF_BAND, "same"))


def recolour(dice: Dice, samples: Array) -> Array:
    """Another bell, body or microphone: a few resonances and a tilt, at the same loudness."""
    sections = []
    for _ in range(3):
        angle, lift = 2 * np.pi * dice.spread(120, 4500) / RATE, gain(dice.normal(0, 5) / 2)
        damping = np.sin(angle) / (2 * dice.spread(0.4, 3))
        sections.append(np.array([1 + damping * lift, -2 * np.cos(angle), 1 - damping * lift,
                                  1 + damping / lift, -2 * np.cos(angle), 1 - damping / lift])
                        / (1 + damping / lift))
    if dice.chance(0.35):  # a small bell, or a mute, lets less of the lows out
        sections.append(signal.butter(1, dice.spread(100, 1500), "high", fs=RATE, output="sos")[0])
    coloured = signal.sosfilt(sections, samples).astype(np.float32)
    return np.asarray(coloured * np.sqrt((samples @ samples) / (coloured @ coloured + 1e-12)))


def soften(sound: Array, softness: float) -> Array:
    """Makes the attack swell more slowly, or with a `softness` below 0 more suddenly."""
    hops = min(len(sound) // HOP, hops_in(0.15))
    peaks = np.maximum.accumulate(np.abs(sound[:hops * HOP]).reshape(hops, HOP).max(axis=1)) + 1e-6
    shares = np.maximum(peaks / peaks[-1], 0.03) ** max(softness, -0.6)
    sound[:hops * HOP] *= per_sample(ndimage.uniform_filter1d(shares, 5))
    return sound


class Sampled(Instrument):
    """`size` is in semitones, and above 0 for a smaller instrument."""

    def __init__(self, dice: Dice, samples: SampleSet, size: float) -> None:
        self.dice, self.size, self.recordings = dice, size, samples.recordings
        self.pitches = np.array([recording.pitch for recording in self.recordings])
        self.helds = np.array([recording.held for recording in self.recordings])
        self.low = int(np.clip(self.pitches[0] + size - 2, 24, 96))
        self.high = int(np.clip(self.pitches[-1] + size + 3, self.low + 6, 103))
        brass = samples.program in BRASS
        self.sustains = samples.program in SUSTAINED
        bends = self.sustains and dice.chance(0.3)
        self.scoop = dice.spread(0.03, 0.6 if brass else 0.3) if bends else 0.0
        self.round_trip = dice.uniform(0.008, 0.025) if brass else 0.0
        self.vibrato = dice.spread(0.05, 0.35) if dice.chance(0.12 if brass else 0.3) else 0.0
        self.slides = dice.uniform(0, 0.3) if dice.chance(0.15) else 0.0
        self.blare = dice.uniform(0, 0.02) if brass and dice.chance(0.6) else 0.0
        self.trimmed = dice.chance(0.1)  # as in a sample library
        self.lipped = dice.uniform(0.1, 0.7) if brass and dice.chance(0.3) else 0.0
        # So few players are recorded that the network would learn each one's attacks by heart.
        self.softness = dice.normal(0, 0.3) if dice.chance(0.6) else 0.0
        self.hollow = dice.uniform(0.15, 0.45) if dice.chance(0.25) else 0.0
        wavers = dice.chance(0.06 if brass or not self.sustains else 0.3)
        self.overblown = dice.uniform(0.05, 0.5) if wavers else 0.0

    def as_recorded(self) -> None:
        """Leaves the attacks as the player made them."""
        self.scoop = self.slides = self.lipped = self.softness = self.hollow = self.overblown = 0

    def prepare(self, pitch: float, hops: int) -> int:
        dice = self.dice
        lasts = self.helds / (OVERSAMPLING * HOP) * 2 ** ((self.pitches - pitch) / 12)
        misfit = np.abs(self.pitches - (pitch - self.size + dice.normal(0, 1.5)))
        misfit += dice.uniform(0, 2, len(lasts)) + 0.3 * (lasts < hops) + 4 * (lasts < hops_in(0.1))
        chosen = misfit.argmin()
        self.recording = self.recordings[chosen]
        return max(int(lasts[chosen]), hops_in(0.06))

    def play(self, pitches: Array) -> Array:
        recording = self.recording
        speeds = per_sample(2 ** ((pitches - recording.pitch) / 12), OVERSAMPLING * HOP)
        positions = np.cumsum(speeds, dtype=float)
        positions += self.trimmed * self.dice.uniform(0, 0.02) * SAMPLE_RATE
        sound = read_at(recording.samples, positions)
        period = SAMPLE_RATE / hertz(recording.pitch)
        if self.blare:  # a loud wave's crests travel faster, which is what makes brass bright
            sound = read_at(recording.samples, positions + self.blare * period * sound)
        if self.dice.chance(self.overblown):
            self.begin_in_other_register(sound, positions, period)
        played = at_rate(sound)
        if self.hollow:  # an echo within the period makes each partial stronger or weaker
            delay = max(int(self.dice.uniform(0.1, 0.6) * RATE / hertz(pitches[-1])), 1)
            played[delay:] += self.hollow * self.dice.uniform(-1.6, 1.6) * played[:-delay]
        return soften(played, self.softness + self.dice.normal(0, 0.1)) if self.softness else played

    def begin_in_other_register(self, sound: Array, positions: Array, period: float) -> None:
        """The pipe or the string speaks at one of its upper partials first, or an octave low."""
        dice, samples = self.dice, self.recording.samples
        seconds = dice.spread(0.012, 0.06) + dice.uniform(0, 3) / hertz(self.recording.pitch)
        positions = positions[:int(2.5 * seconds * SAMPLE_RATE)]
        way = np.arange(len(positions)) / (seconds * SAMPLE_RATE)
        # The note's own resonance grows by the same factor in each period.
        grown = 1 / (1 + np.exp(dice.uniform(2.5, 5) * (1 - way)))
        start = sound[:len(positions)]
        if self.recording.pitch + self.size > 58 and dice.chance(0.5):
            # The lower resonance is seldom a true octave away.
            lower = read_at(samples, positions * 2 ** (dice.normal(-11.7, 0.4) / 12)
                            + dice.uniform(0, 0.01) * SAMPLE_RATE)
            start *= np.maximum(grown, dice.uniform(0.2, 1))
            start += (1 - grown) * dice.spread(0.25, 1) * lower
        else:
            partial = dice.choice([2, 2, 2, 2, 3])
            upper = sum(read_at(samples, positions - period * part / partial)
                        for part in range(1, partial))
            start += (1 - grown) * ((start + upper) / partial - start)


def sing_slurs(dice: Dice, slurs: Sequence[Slur], seconds: float) -> Take:
    """Pairs of notes, with a breath between them."""
    take, size = empty_take(seconds), dice.uniform(-1, 13)
    start = hops_in(dice.uniform(0.05, 0.4))
    while start < len(take.pitches):
        slur = slurs[dice.integers(len(slurs))]
        shift = round(slur.second + size + dice.normal(0, 1)) - slur.second + dice.normal(0, 0.15)
        speed = 2 ** (shift / 12)
        hops = int(min(len(slur.pitches), slur.arrives + dice.uniform(120, 400)) / speed)
        if slur.leaves / speed < hops_in(0.07):  # the first note would be too short
            start += hops_in(0.02)
            continue
        sound = at_rate(read_at(slur.samples, np.arange(hops * OVERSAMPLING * HOP) * speed))
        place = np.arange(len(sound)) / RATE
        sound *= np.minimum(place / dice.spread(0.01, 0.04), 1) * gain(dice.normal(0, 3))
        sound *= np.minimum(place[::-1] / dice.spread(0.01, 0.06), 1)
        add_at(take.samples, start * HOP, sound)
        truth = take.pitches[start:start + hops]
        truth[:] = slur.pitches[(np.arange(len(truth)) * speed).astype(int)] + shift
        begins, leaves, arrives, ends = (HOP / RATE * (start + hop) for hop in (
            0, slur.leaves / speed, slur.arrives / speed, hops))
        take.notes += [Note(begins, leaves, slur.first + shift),
                       Note(arrives, ends, slur.second + shift, False)]
        start += hops + hops_in(dice.spread(0.05, 0.4))
    return take
