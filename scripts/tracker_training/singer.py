"""A synthetic singer, with words. A note begins at its vowel, as a listener would mark it."""
import numpy as np
from scipy import ndimage, signal

from .player import melody
from .signals import (HOP, RATE, Array, Dice, Note, Take, add_at, empty_take, gain, harmonics_of,
                      hertz, hops_in, partials, per_sample, rms, times)

SUNG_STEPS = [0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 4, 5, 7]
VOWELS = [(730, 1150, 2500), (500, 1800, 2500), (300, 2200, 2950), (520, 880, 2450),
          (330, 850, 2300), (520, 1400, 2450)]
# For each way into a note: its share, and the seconds and decibels of its consonant.
CONSONANTS = {"slur": (0.17, 0, 0), "nasal": (0.22, 0.07, -6), "liquid": (0.12, 0.05, -4),
              "voiced": (0.14, 0.06, -15), "unvoiced": (0.27, 0.085, -55),
              "glottal": (0.08, 0.04, -22)}


class Line:
    """What the singer aims at in one breath, hop by hop."""

    def __init__(self) -> None:
        self.rows: list[Array] = []
        self.hops = 0

    def hold(self, hops: int, pitch: Array | float, level: Array | float,
             nasal: Array | float, formants: Array) -> None:
        self.rows.append(np.array(np.broadcast_arrays(np.zeros(hops), pitch, level, nasal,
                                                      *formants))[1:])
        self.hops += hops


class Singer:
    def __init__(self, dice: Dice) -> None:
        self.dice = dice
        low = int(dice.integers(41, 63))
        self.keys = melody(dice, low, low + 15, SUNG_STEPS)
        self.size = 1 + (low - 45) / 90 + dice.normal(0, 0.05)
        self.tuning = dice.uniform(-0.5, 0.5) if dice.chance(0.75) else 0
        self.intonation = dice.uniform(0.08, 0.35)
        self.pace = dice.spread(0.18, 0.5)
        self.agility = dice.uniform(4.5, 11)  # hertz
        self.vibrato = dice.spread(0.15, 0.9) if dice.chance(0.5) else 0.05
        self.scoop = dice.spread(0.3, 1.8)
        self.habit = dice.normal(-0.8, 0.35)
        self.drift = dice.spread(0.03, 0.3)
        self.tilt = dice.uniform(0.8, 2)

    def breath(self, take: Take, start: int) -> int:
        """Adds a few syllables at hop `start`, and returns the hop after them."""
        dice, line = self.dice, Line()
        spans: list[tuple[int, int, bool]] = []
        vowel, last = np.array(VOWELS[0]), 0.0
        for _ in range(dice.integers(2, 9)):
            pitch = next(self.keys) + self.tuning + dice.normal(0, self.intonation)
            kind = dice.choice(list(CONSONANTS), p=[row[0] for row in CONSONANTS.values()])
            if kind == "slur" and (not spans or abs(pitch - last) < 0.8):
                kind = "glottal"
            _, seconds, decibels = CONSONANTS[kind]
            level, hops = dice.normal(0, 3), hops_in(seconds * dice.spread(0.55, 1.7))
            # The folds start slack after a rest, and after most consonants.
            slack = 1.2 if not spans else 0.25 if kind in ("slur", "nasal", "liquid") else 0.6
            scoop = slack * self.scoop * dice.normal(self.habit, 0.6)
            if kind != "slur":
                vowel = np.array(VOWELS[dice.integers(len(VOWELS))]) * dice.normal(1, 0.06, 3)
                push = {"voiced": -dice.uniform(0, 2), "unvoiced": dice.normal(0.4, 0.8)}
                way = np.minimum(np.linspace(0, dice.uniform(1, 2), hops), 1)
                origin = last or pitch + scoop - dice.uniform(0, 2)
                aim = origin + (pitch + scoop - origin) * way + push.get(kind, 0)
                closed = dice.uniform(0, 0.3) if kind == "liquid" else dice.uniform(0.4, 1)
                line.hold(hops, aim, level + decibels * dice.uniform(0.5, 1.4), closed,
                          np.array([dice.uniform(250, 380), dice.uniform(750, 2200), 2500]))
                if kind == "unvoiced":
                    hiss = dice.noise(hops * HOP, dice.spread(1200, 6500), dice.spread(0.6, 3))
                    hiss *= np.linspace(0, 1, len(hiss)) ** dice.spread(0.3, 6)
                    add_at(take.samples, (start + line.hops - hops) * HOP,
                           hiss * gain(dice.uniform(-32, -10)))
            hops = hops_in(np.clip(self.pace * dice.spread(0.4, 2.2), 0.08, 1.4))
            spans.append((line.hops, line.hops + hops, kind != "slur"))
            settling = dice.spread(0.02, 0.1 if len(spans) > 1 else 0.14)
            aim = pitch + scoop * np.exp(-times(hops) / settling)
            aim += self.drift * dice.wobble(hops, dice.uniform(3, 8))
            aim += dice.vibrato(hops, self.vibrato if hops > hops_in(0.25) else 0)
            line.hold(hops, aim, level + np.linspace(0, dice.normal(-2, 3), hops),
                      *self.syllable(hops, vowel))
            last = pitch
        hops = hops_in(dice.spread(0.04, 0.18))
        line.hold(hops, last + np.linspace(0, dice.normal(-1, 1.3), hops),
                  np.linspace(level - 3, -45, hops), dice.random(), vowel)

        pitches, levels, sound = self.voice(np.hstack(line.rows))
        add_at(take.samples, start * HOP, sound)
        truth = take.pitches[start:start + line.hops]
        truth[:] = np.where(levels > -22, pitches, 0)[:len(truth)]
        for first, end, attacked in spans:
            late = 0 if attacked else hops_in(0.25 / self.agility)  # half way through the slur
            pitch = float(np.median(pitches[first + (end - first) // 5:end]))
            take.notes.append(Note((start + first + late) * HOP / RATE, (start + end) * HOP / RATE,
                                   pitch, attacked))
        return start + line.hops

    def syllable(self, hops: int, vowel: Array) -> tuple[Array, Array]:
        """How nasal it is, and its formants. It may end on another vowel, or on a hum."""
        dice = self.dice
        late = np.clip((np.linspace(0, 1, hops) - dice.uniform(0.4, 0.85)) / dice.spread(0.1, 0.5),
                       0, 1)
        hummed = dice.chance(0.15)
        end = VOWELS[4] if hummed else VOWELS[dice.integers(6)] if dice.chance(0.25) else vowel
        return hummed * late, vowel[:, None] + np.outer(end - vowel, late)

    def voice(self, aims: Array) -> tuple[Array, Array, Array]:
        """The pitches and levels that come out, and the sound."""
        dice, hops = self.dice, aims.shape[1]
        # The larynx is a mass on a spring: it lags, and overshoots.
        turn, damping = 2 * np.pi * self.agility * HOP / RATE, dice.uniform(0.55, 1)
        poles = [1, turn ** 2 + 2 * damping * turn - 2, 1 - 2 * damping * turn]
        pitches = aims[0, 0] + signal.lfilter([turn ** 2], poles, aims[0] - aims[0, 0])
        pitches += dice.uniform(0.04, 0.18) * dice.wobble(hops, 7)
        pitches += dice.uniform(0.02, 0.1) * dice.wobble(hops, 28)
        levels, nasal, *formants = ndimage.gaussian_filter1d(aims[1:], dice.uniform(2.5, 8), axis=1)
        levels += dice.uniform(0.3, 1.5) * dice.wobble(hops, 12)

        ratios = harmonics_of(pitches.max() + 3)
        frequencies = np.outer(ratios, hertz(pitches)).astype(np.float32)
        amplitudes = ratios[:, None] ** -self.tilt / (1 + nasal * (frequencies / 700) ** 2)
        for formant, q in zip(formants, (4, 8, 10)):
            place = (frequencies / (self.size * formant)) ** 2
            amplitudes /= np.sqrt((1 - place) ** 2 + place / q ** 2)
        loudness = gain(levels) * np.minimum(times(hops) / dice.spread(0.01, 0.06), 1)
        amplitudes *= loudness / np.linalg.norm(amplitudes, axis=0)
        jitter = dice.spread(0.03, 0.2) * dice.wobble(hops, 200) * np.clip(1 - levels / 6, 1, 5)
        sound = partials(pitches + jitter, ratios, amplitudes, dice.normal(0, 1, len(ratios)))
        if dice.chance(0.25):  # the folds creak before they settle, and as they relax
            creak = np.exp(-times(hops) / dice.spread(0.02, 0.06))
            creak = np.minimum(creak + np.clip(-levels / 30, 0, 1) ** 2, 1)
            sound *= 1 + partials(pitches + 1.5 * dice.wobble(hops, 60), np.array([0.5]),
                                  creak[None], np.ones(1))
        air = dice.noise(len(sound), dice.spread(800, 3000), 0.7) * gain(dice.uniform(-42, -20))
        return pitches, levels, sound + air * per_sample(loudness) * rms(sound)


def sing(dice: Dice, seconds: float) -> Take:
    take, singer = empty_take(seconds), Singer(dice)
    start = hops_in(dice.uniform(0.05, 0.5))
    while start < len(take.pitches):
        start = singer.breath(take, start) + hops_in(dice.spread(0.1, 0.7))
    return take
