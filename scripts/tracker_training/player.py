"""Random melodies on an instrument: detached, tongued, slurred and slid."""
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from .instruments import Instrument
from .signals import (HOP, RATE, Array, Dice, Note, Take, add_at, empty_take, gain, hertz, hops_in,
                      per_sample, times)

STEPS = [0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 4, 5, 5, 6, 7, 7, 8, 9, 10, 12, 12, 19]


def melody(dice: Dice, low: int, high: int, steps: list[int]) -> Iterator[int]:
    key = int(dice.integers(low, high + 1))
    while True:
        yield key
        step = int(dice.choice(steps) * dice.choice([-1, 1]))
        key = int(np.clip(key + step if low <= key + step <= high else key - step, low, high))


def slide(dice: Dice, notes: list[Note], pitches: Array) -> Array:
    """Goes on from the last of `notes` to another one, with no attack."""
    last = notes[-1]
    target = last.pitch + dice.choice([1, 1, 2, 2, 3, 4, 5, 6]) * dice.choice([-1, 1])
    way = np.linspace(0, 1, hops_in(dice.spread(0.006, 0.6)))
    way = way if dice.chance(0.4) else (1 - np.cos(np.pi * way)) / 2
    path = last.pitch + (target - last.pitch) * way
    stay = hops_in(dice.spread(0.12, 0.5))
    leaves, arrives = (last.offset + int(np.argmax(crossed)) * HOP / RATE for crossed in
                       (np.abs(path - last.pitch) > 0.5, np.abs(path - target) < 0.5))
    notes.append(Note(arrives, last.offset + (len(path) + stay) * HOP / RATE, target, False))
    last.offset = leaves
    return np.concatenate([pitches, path, np.full(stay, target)])


def scoop(dice: Dice, size: float, habit: float, pitch: float, hops: int) -> Array:
    """The way from a missed pitch to the right one."""
    depth = np.clip(size * dice.normal(habit, 0.75), -3, 3)
    seconds = dice.spread(0.006, 0.035) + dice.uniform(0, 2.5) / hertz(pitch)
    return np.asarray(depth * np.exp(-(times(hops) / seconds) ** dice.choice([1, 1, 1, 2, 4])))


def lips(dice: Dice, size: float, habit: float, round_trip: float, hops: int) -> Array:
    """Lips buzz at their own pitch until the bell's echo returns and pulls them into step with what
    they did then. So the pitch swings around the note, once for each round trip."""
    time = times(min(hops, hops_in(0.25)))
    misses = size * (dice.normal(habit, 0.9) * np.exp(-time / dice.spread(0.015, 0.15))
                     + dice.normal(0, 1) * np.exp(-time / dice.spread(0.004, 0.015))
                     + 0.4 * dice.wobble(len(time), 100) * np.exp(-time / 0.04))
    misses *= dice.uniform(1.5, 3) if dice.chance(0.12) else 1  # a cracked note
    delay = max(hops_in(round_trip * dice.uniform(1, 1.4)), 3)
    grip = min(dice.spread(1, 6) / delay, 0.8)
    phases = [0.0]
    for hop, miss in enumerate(np.clip(misses, -3.5, 3.5).tolist()):
        pull = grip * (phases[hop] - phases[hop - delay]) if hop >= delay else 0
        phases.append(phases[hop] + miss - pull)
    return np.pad(np.diff(phases) * np.minimum((0.25 - time) / 0.1, 1), (0, hops - len(time)))


def lip_in(dice: Dice, pitch: float, hops: int) -> Array:
    """Lips that are set too tight, or less often too slack, take some periods to find the note,
    and may pass it."""
    depth = np.clip(dice.normal(1.1, 1.1), -2.2, 3.2)
    seconds = dice.spread(2.5, 11) / max(hertz(pitch), 70) + dice.spread(0.003, 0.03)
    way = times(hops) / seconds
    return np.asarray(depth * np.exp(-way ** dice.uniform(1, 2.5) * dice.uniform(0.7, 1.5))
                      * np.cos(way * dice.uniform(0.5, 1.7)))


class Player:
    """Draws their habits once. With a band they keep above it, and rest for longer."""

    def __init__(self, dice: Dice, instrument: Instrument, seconds: float, with_band: bool) -> None:
        self.dice, self.instrument, self.take = dice, instrument, empty_take(seconds)
        hops = len(self.take.pitches)
        tuning = dice.uniform(-0.5, 0.5) if dice.chance(0.08) else dice.normal(0, 0.07)
        self.tunings = tuning + dice.chance(0.3) * 0.1 * dice.wobble(hops, 0.2)
        self.intonation = dice.spread(0.025, 0.17)
        slow = dice.chance(0.18 if seconds > 1 else 0.6)
        self.pace = dice.spread(0.35, 1.2) if slow else dice.spread(0.12, 0.35)
        self.release = dice.spread(0.006, 0.12)
        self.habit, self.wander = dice.normal(-0.2, 0.65), dice.spread(0.01, 0.13)
        self.detached = dice.chance(0.22)
        self.legato = 0 if self.detached else dice.uniform(0, 0.85)
        self.slurs = dice.uniform(0, 0.8) if instrument.sustains and dice.chance(0.5) else 0
        self.rests = 0.08 if with_band else 0.02
        # In decibels.
        self.accents = dice.uniform(1.5, 3 if with_band else 4.5)
        self.levels = dice.uniform(0, 2 if with_band else 6) * dice.wobble(hops, 0.4)
        if not with_band and dice.chance(0.15):  # subito piano, or forte
            turn = dice.integers(hops)
            soft = slice(turn, None) if dice.chance(0.7) else slice(turn)
            self.levels[soft] -= dice.uniform(8, 24)

    def perform(self) -> Take:
        dice, instrument = self.dice, self.instrument
        start = hops_in(dice.uniform(0.02, 0.5)) if dice.chance(0.93) else 0
        slur = 0
        for key, following in pairwise(melody(dice, instrument.low, instrument.high, STEPS)):
            if start + hops_in(0.1) >= len(self.take.pitches):
                break
            joined = dice.chance(self.legato)
            slurred = joined and following != key and dice.chance(self.slurs)
            next_slur = hops_in(dice.spread(0.008, 0.06)) if slurred else 0
            start += self.play(start, key, slur, next_slur)
            slur = next_slur
            if not slurred and dice.chance(self.rests):
                start += hops_in(dice.spread(0.5, 3))
            elif not joined:
                start += hops_in(dice.spread(0.15 if self.detached else 0.01, 0.45))
        return self.take

    def play(self, start: int, key: int, slur: int, next_slur: int) -> int:
        """Adds a note, and returns its hops. A slur is a crossfade of that many hops, or 0."""
        dice, instrument = self.dice, self.instrument
        pitch = key + self.tunings[start] + dice.normal(0, self.intonation)
        # A slurred note is one whose attack is left out, in part or whole.
        skipped = hops_in(dice.spread(0.03, 0.2)) if slur else 0
        held = hops_in(np.clip(self.pace * dice.spread(0.5, 2.2), 0.07, 1.6))
        longest = instrument.prepare(pitch, skipped + held)
        skipped = min(skipped, longest // 3)
        held = min(held, longest - skipped)
        notes = [Note(start * HOP / RATE, (start + held) * HOP / RATE, pitch, not slur)]
        pitches = np.full(held, pitch)
        if dice.chance(instrument.slides):
            slid = [replace(notes[0])]
            path = slide(dice, slid, pitches)
            if skipped + len(path) < 0.8 * longest:
                notes, pitches, held = slid, path, len(path)
        tail = next_slur or hops_in(self.release * dice.spread(0.7, 1.4)) + 1
        pitches = self.inflect(np.pad(pitches, (skipped, tail), "edge"), tail)
        decibels = self.levels[start] + self.dynamics(key, held, tail, slur)
        if dice.chance(instrument.lipped) and held > hops_in(0.15):
            misses = lip_in(dice, pitch, len(pitches))
            pitches += misses
            decibels -= dice.uniform(0, 7) * np.abs(misses[skipped:])  # off its note it is weaker
        played = instrument.play(pitches)[skipped * HOP:]
        sound: Array = played * per_sample(gain(decibels))
        if key > 76 and dice.chance(0.1):  # an echo beats with the vibrato, down to nothing
            turns = np.cumsum(np.clip(times(held + tail) - 0.1, 0, 0.2)) * HOP / RATE
            sound *= per_sample(np.cos(turns * dice.uniform(50, 90)))
        if slur:
            rise = sound[:slur * HOP]
            rise *= np.linspace(0, 1, len(rise)) ** dice.uniform(0.7, 2)
        notes[0].faint = int(np.argmax(np.abs(sound) > 0.05 * np.abs(sound).max())) / RATE
        sound[held * HOP:] *= np.linspace(1, 0, tail * HOP) ** dice.uniform(1, 3)
        add_at(self.take.samples, start * HOP, sound)
        truth = self.take.pitches[start:start + held]
        truth[:] = pitches[skipped:skipped + len(truth)]
        self.take.notes += notes
        return held

    def inflect(self, pitches: Array, tail: int) -> Array:
        dice, instrument, hops = self.dice, self.instrument, len(pitches)
        if instrument.vibrato:
            pitches += dice.vibrato(hops, instrument.vibrato * dice.uniform(0.5, 1.2))
        if instrument.scoop:
            if instrument.round_trip and dice.chance(0.75):
                pitches += lips(dice, instrument.scoop, self.habit, instrument.round_trip, hops)
            else:
                pitches += scoop(dice, instrument.scoop, self.habit, pitches[0], hops)
            pitches += self.wander * dice.wobble(hops, dice.spread(4, 16))
            pitches[-tail:] += instrument.scoop * dice.normal(-0.3, 0.6) * np.linspace(0, 1, tail)
        return pitches

    def dynamics(self, key: int, held: int, tail: int, slur: int) -> Array:
        """The decibels at each hop of a note."""
        dice, hops, sustains = self.dice, held + tail, self.instrument.sustains
        time = times(hops)
        decibels = np.full(hops, dice.normal(0, self.accents))
        if dice.chance(0.35):
            decibels += dice.vibrato(hops, dice.uniform(0, 7 if key > 70 and sustains else 3))
            decibels += 3 * dice.wobble(hops, 2.5)
        if not sustains or held < hops_in(0.35):
            return decibels
        if not slur and dice.chance(0.08):  # a crescendo out of nothing
            decibels += np.minimum(time / dice.spread(0.1, 0.7) - 1, 0) * dice.uniform(12, 45)
        elif dice.chance(0.04):  # a forte-piano
            since = np.maximum(time - dice.uniform(0.08, 0.3), 0)
            decibels -= dice.uniform(6, 16) * (1 - np.exp(-since / dice.spread(0.02, 0.15)))
        return decibels
