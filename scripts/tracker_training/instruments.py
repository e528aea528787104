"""Synthetic instruments. Each one draws its character once, and varies it from note to note."""
from abc import ABC, abstractmethod

import numpy as np
from scipy import fft

from .signals import (RATE, Array, Dice, add_at, gain, harmonics_of, hertz, hops_in,
                      partials, per_sample, rms, times)


class Instrument(ABC):
    low: int
    high: int
    scoop: float  # the usual distance from the pitch at the attack, in semitones
    round_trip: float  # the seconds from a brass player's lips to the bell and back; otherwise 0
    vibrato: float
    slides: float  # the share of notes that are slid into
    sustains = True  # so it can slur and swell
    lipped = 0.0  # the share of attacks that the lips have to pull into tune

    def prepare(self, pitch: float, hops: int) -> int:
        """Comes before each `play`. Returns the most hops that this note can be held for."""
        return hops_in(10)

    @abstractmethod
    def play(self, pitches: Array) -> Array:
        """One attack, and then a pitch for each hop. The result has no release."""


class Body:
    """Resonances that stay where they are, whatever the note."""

    def __init__(self, dice: Dice, decibels: float) -> None:
        self.octaves = np.linspace(4, 13, int(dice.integers(8, 50)))
        self.decibels = dice.normal(0, decibels, len(self.octaves))

    def __call__(self, frequencies: Array) -> Array:
        return np.asarray(gain(np.interp(np.log2(frequencies), self.octaves, self.decibels)))


class Sustained(Instrument):
    """Brass, reeds, flutes and bowed strings."""

    def __init__(self, dice: Dice, family: str) -> None:
        self.dice, self.family = dice, family
        lowest = {"brass": (29, 55), "reed": (34, 60), "flute": (55, 76), "bow": (27, 68)}[family]
        self.low = int(dice.integers(*lowest))
        self.high = self.low + 32
        self.body = Body(dice, dice.uniform(3, 7) if family == "bow" else dice.uniform(1, 4))
        self.formant = hertz(self.low) * dice.spread(*((3, 9) if family == "brass" else (1, 5)))
        self.rise = dice.uniform(0.5, 2)
        self.fall = dice.uniform(*((0.8, 2) if family == "bow" else (1.2, 4)))
        self.evens = dice.spread(0.05, 0.6) if family == "reed" and dice.chance(0.35) else 1
        self.attack = dice.spread(*((0.015, 0.18) if family == "bow" else (0.006, 0.07)))
        self.builds_up = dice.chance({"brass": 0.35, "reed": 0.7, "flute": 0.5, "bow": 0}[family])
        self.echo = dice.uniform(0.3, 0.8) if family == "brass" and dice.chance(0.6) else 0
        self.overblown = {"brass": 0.04, "reed": 0.12, "flute": 0.45, "bow": 0.08}[family]
        self.hesitant = {"brass": 0.12, "reed": 0.1, "flute": 0.3, "bow": 0.1}[family]
        self.splutter = dice.spread(0.03, 0.7)
        self.roughness = dice.spread(0.02, 0.25) if dice.chance(0.35) else 0
        self.breath = gain(dice.uniform(*((-45, -25) if family == "brass" else (-40, -15))))
        self.scoop = dice.spread(0.3, 1.6) if family == "brass" else dice.spread(0.04, 0.4)
        self.round_trip = 1 / hertz(self.low - dice.uniform(3, 9)) if family == "brass" else 0
        self.lipped = dice.uniform(0, 0.5) if family == "brass" else 0.0
        vibrates = dice.chance(0.2 if family == "brass" else 0.6)
        self.vibrato = dice.spread(0.05, 0.5) if vibrates else 0.0
        self.slides = dice.uniform(0, 0.3) if dice.chance(0.35) else 0.0

    def play(self, pitches: Array) -> Array:
        dice, hops = self.dice, len(pitches)
        time, ratios = times(hops), harmonics_of(pitches.max())
        count, fundamental = len(ratios), hertz(np.median(pitches))
        place = ratios * fundamental / (self.formant * dice.spread(0.8, 1.25))
        spectrum = place ** self.rise / (1 + place ** 2) ** ((self.rise + self.fall) / 2)
        spectrum *= self.body(ratios * fundamental) * gain(dice.normal(0, 2, count))
        spectrum[1::2] *= self.evens
        spectrum /= np.linalg.norm(spectrum)

        attack = self.attack * dice.spread(0.6, 1.6) + dice.uniform(0, 1.5) / fundamental
        if self.family in ("bow", "flute"):  # any partial may speak first
            speeds = attack * np.exp(dice.normal(0, dice.uniform(0.2, 1), count))
        else:  # the tone brightens as it grows
            speeds = attack * ratios ** dice.uniform(0, 0.5) * np.exp(dice.normal(0, 0.2, count))
        growth = (1 - np.exp(-time / speeds[:, None])) ** dice.uniform(0.8, 2.2)
        if self.builds_up:  # from a faint, pure tone, by the same factor in each period
            rise = 1 / (1 + np.exp(dice.uniform(2, 4.5) - 2.2 * time / attack))
            powers = 1 + dice.uniform(0, 0.8) * np.log2(ratios) + dice.normal(0, 0.25, count)
            growth = rise ** np.maximum(powers, 0.5)[:, None] * np.minimum(time / 0.004, 1)
        unsettled = self.unrest(time, attack, abs(pitches[0] - np.median(pitches)))
        flutter = unsettled * dice.wobble(hops, dice.spread(40, 200), count)
        shimmer = dice.spread(0.02, 0.25) * dice.wobble(hops, dice.spread(3, 14), count)
        # Vibrato moves each partial across the resonances.
        sway = np.outer(dice.normal(0, 0.8, count), np.clip(pitches - np.median(pitches), -.5, .5))
        blip = unsettled * dice.wobble(hops, dice.spread(30, 120))
        amplitudes = spectrum[:, None] * growth * np.exp(0.6 * flutter + shimmer + sway + blip)
        phases = dice.normal(0, 0.6 if self.family == "brass" and dice.chance(0.7) else 3, count)
        jitter = (1.2 * unsettled + dice.spread(0.005, 0.05)) * dice.wobble(hops, 120)
        sound = partials(pitches + jitter, ratios, amplitudes, phases)

        gliding = abs(np.median(pitches[:hops // 3]) - np.median(pitches[hops // 2:])) > 0.6
        if self.echo and not gliding:
            sound = self.through_tube(sound, fundamental)

        if dice.chance(self.overblown):
            sound += self.other_register(pitches, growth[0], attack * dice.spread(0.7, 3))
        if dice.chance(self.hesitant) and not gliding and hops > hops_in(0.2):
            sound = self.hesitate(sound, pitches)

        air = self.breath * (growth[0] + dice.spread(0.3, 5) * np.exp(-time / (attack + 0.005)))
        centre = min(dice.spread(0.7, 5) * max(fundamental, 250), 5000)
        return sound + per_sample(air) * dice.noise(len(sound), centre, dice.spread(0.4, 4))

    def unrest(self, time: Array, attack: float, miss: float) -> Array:
        """How roughly it speaks. An attack that misses its pitch by `miss` splutters too."""
        dice = self.dice
        start = self.splutter * dice.spread(0.4, 2) * (0.5 + 0.7 * min(miss, 2))
        lasting = dice.spread(2, 8) if dice.chance(0.08) else 1
        unrest = self.roughness + start * np.exp(-time / (attack + 0.01) / lasting)
        if dice.chance(0.12):  # the tone nearly breaks
            place = (time - dice.uniform(0.08, 0.8)) / dice.spread(0.01, 0.06)
            unrest += dice.spread(0.1, 0.7) * np.exp(-place ** 2)
        return np.asarray(np.minimum(unrest, 1))

    def other_register(self, pitches: Array, growth: Array, seconds: float) -> Array:
        """Another resonance speaks first, and gives way to the note."""
        dice = self.dice
        shares = [0.45, 0.07, 0.08, 0.4] if self.family == "flute" else [0.6, 0.1, 0.1, 0.2]
        ratios = np.array([[1 / 2, 3 / 2, 5 / 2], [1 / 3, 2 / 3, 5 / 3], [1 / 4, 1 / 2, 3 / 4],
                           [2, 4, 6]][dice.choice(4, p=shares)])
        sizes = dice.spread(0.1, 1.5) * gain(dice.normal([0, -12, -18], 5))
        sizes *= ratios * hertz(pitches[0]) < RATE / 2
        fading = growth * np.exp(-(times(len(pitches)) / seconds) ** 2)
        return partials(pitches + dice.normal(0, 0.15), ratios, np.outer(sizes, fading), ratios)

    def hesitate(self, sound: Array, pitches: Array) -> Array:
        """The note comes late, after a faint tone that may be the wrong one."""
        dice, time = self.dice, times(len(pitches))
        wait = min(dice.spread(0.012, 0.15), time[-1] / 4)
        growth = (1 - np.exp(-time / dice.spread(0.003, 0.03))) * gain(dice.uniform(-32, -8))
        if dice.chance(0.6 if self.family == "flute" else 0.25):
            faint = self.other_register(pitches, growth, 2 * wait)
        else:
            miss = dice.normal(0, 1.2 * self.scoop) * np.exp(-time / wait / 2)
            fading = 0.4 * growth * np.exp(-(time / wait / 3) ** 2)
            ratios = harmonics_of(pitches.max())[:4]
            faint = partials(pitches + miss, ratios,
                             np.outer(dice.spread(0.1, 0.8) ** (ratios - 1), fading), ratios)
        return np.asarray(faint + np.pad(sound, (int(wait * RATE), 0))[:len(sound)])

    def through_tube(self, buzz: Array, fundamental: float) -> Array:
        """What the lips do comes back from the bell some periods later, and is in their way if
        they began out of tune."""
        periods = max(round(fundamental * self.round_trip * self.dice.uniform(1, 1.4)), 1)
        size = fft.next_fast_len(len(buzz) + RATE // 4)
        frequencies = fft.rfftfreq(size, 1 / RATE)
        # The bell lets the highs out.
        returned = self.echo / (1 + (frequencies / (2 * self.formant)) ** 2)
        tube = (1 - returned) / (1 - returned * np.exp(-2j * np.pi * frequencies * periods
                                                       / fundamental))
        return np.asarray(fft.irfft(fft.rfft(buzz, size) * tube, size)[:len(buzz)])


class Plucked(Instrument):
    """Guitars and basses, acoustic and electric."""
    sustains = False

    def __init__(self, dice: Dice) -> None:
        self.dice = dice
        self.low = int(dice.choice([23, 28, 28, 35, 40, 40, 40, 52]))
        self.high = self.low + 44
        self.body = Body(dice, dice.uniform(1, 6))
        self.tone = dice.spread(250, 4000)
        self.slope = dice.uniform(0.4, 1.8)
        self.low_cut = dice.spread(20, 220)
        self.stiffness = dice.spread(5e-6, 3e-4)
        self.thump = dice.spread(0.1, 1.2) if dice.chance(0.5) else 0
        self.modes = dice.uniform([80, 160, 250], [125, 240, 500])
        self.click = dice.spread(0.03, 1)
        self.scoop = self.round_trip = 0.0
        self.vibrato = dice.spread(0.05, 0.4) if dice.chance(0.2) else 0.0
        self.slides = dice.uniform(0, 0.3) if dice.chance(0.3) else 0.0

    def play(self, pitches: Array) -> Array:
        dice, time = self.dice, times(len(pitches))
        numbers = harmonics_of(pitches.max())
        count, frequencies = len(numbers), numbers * hertz(pitches[0])
        spectrum = np.sin(np.pi * numbers * dice.uniform(0.08, 0.42)) / numbers ** self.slope
        spectrum *= self.body(frequencies) * gain(dice.normal(0, 2, count))
        spectrum /= (1 + (frequencies / self.tone) ** 2) * (1 + (self.low_cut / frequencies) ** 2)
        spectrum /= np.linalg.norm(spectrum)
        decay = dice.spread(0.6, 5) * (1 + frequencies / dice.spread(300, 2500))
        decay = np.minimum(decay * np.exp(dice.normal(0, 0.4, count)), 8 * numbers)
        beats = dice.uniform(0, 0.35) * dice.wobble(len(time), dice.spread(1, 6), count)
        amplitudes = spectrum[:, None] * np.exp(beats - np.outer(decay, time))
        # A string that is pulled hard starts sharp.
        sharp = dice.spread(0.02, 0.45) * np.exp(-time / dice.spread(0.02, 0.25))
        ratios = numbers * np.sqrt(1 + self.stiffness * (numbers ** 2 - 1))
        phases = dice.normal(0, dice.spread(0.2, 3), count)
        sound = partials(pitches + sharp, ratios, amplitudes, phases)
        seconds = np.arange(len(sound)) / RATE
        lead = dice.spread(0.002, 0.025) if dice.chance(0.3) else 0  # the pick scrapes first
        sound *= 1 - np.exp(-np.maximum(seconds - lead, 0) / dice.spread(0.0003, 0.005))
        for mode in self.modes[:3 if self.thump else 0]:
            ring = np.exp(-seconds / dice.spread(0.008, 0.09)) * np.sin(2 * np.pi * mode * seconds)
            add_at(sound, int(lead * RATE), self.thump * dice.normal(0, 0.6) * ring)
        click = dice.burst(dice.spread(0.001, 0.015), dice.spread(100, 4000), dice.spread(0.4, 3))
        add_at(sound, 0, self.click * dice.spread(0.4, 1.5) * click)
        return sound


class Oscillator(Instrument):
    """A synthesizer or a test tone: no attack, and perfectly steady."""

    def __init__(self, dice: Dice) -> None:
        self.dice = dice
        self.low = int(dice.integers(21, 79)) if dice.chance(0.7) else 78
        self.high = self.low + 30
        self.slope = dice.choice([0, 0.5, 1, 1, 2, 20])
        self.colour = gain(dice.normal(0, 7, 56) * dice.chance(0.5))
        self.evens = dice.choice([0, 1, 1])
        self.partials = dice.choice([3, 6, 10, 56])
        self.fundamental = dice.choice([1, 1, 1, 0.2, 0]) if self.slope < 2 and self.evens else 1
        self.attack = dice.spread(0.0005, 0.03)
        self.scoop = self.round_trip = 0.0
        self.vibrato = dice.uniform(0.1, 0.8) if dice.chance(0.35) else 0.0
        self.slides = dice.choice([0, 0, 0.3])

    def play(self, pitches: Array) -> Array:
        ratios = harmonics_of(pitches.max())[:self.partials]
        spectrum = ratios ** -self.slope * self.colour[:len(ratios)]
        spectrum[1::2] *= self.evens
        spectrum[0] *= self.fundamental if len(ratios) > 3 else 1
        sound = partials(pitches, ratios, np.outer(spectrum, np.ones(len(pitches))), 0 * ratios)
        growth = np.minimum(np.arange(len(sound)) / RATE / self.attack, 1)
        return np.asarray(sound / rms(sound) * growth)
