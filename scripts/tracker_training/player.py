"""Random melodies on an instrument: detached, tongued, overlapping and slid."""
from collections.abc import Iterator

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


def scoop(dice: Dice, size: float, pitch: float, hops: int) -> Array:
    """Lips start sharp as often as flat, and may stay there until the tube's echo corrects them."""
    depth = np.clip(size * dice.normal(0, 1), -3, 3)
    seconds = dice.spread(0.006, 0.035) + dice.uniform(0, 2.5) / hertz(pitch)
    return np.asarray(depth * np.exp(-(times(hops) / seconds) ** dice.choice([1, 1, 2, 4])))


def perform(dice: Dice, instrument: Instrument, seconds: float) -> Take:
    take = empty_take(seconds)
    tuning = dice.uniform(-0.5, 0.5) if dice.chance(0.08) else dice.normal(0, 0.06)
    intonation = dice.spread(0.02, 0.15)
    pace, release = dice.spread(0.12, 0.5), dice.spread(0.006, 0.1)
    detached = dice.chance(0.25)
    start = hops_in(dice.uniform(0.02, 0.5)) if dice.chance(0.9) else 0
    for key in melody(dice, instrument.low, instrument.high, STEPS):
        held = hops_in(np.clip(pace * dice.spread(0.5, 2.2), 0.07, 1.3))
        if start + held >= len(take.pitches):
            return take
        pitch = key + tuning + dice.normal(0, intonation)
        notes = [Note(start * HOP / RATE, (start + held) * HOP / RATE, pitch)]
        pitches = np.full(held, pitch)
        if dice.chance(instrument.slides):
            pitches = slide(dice, notes, pitches)
        held, tail = len(pitches), hops_in(release * dice.spread(0.7, 1.4)) + 1
        pitches = np.pad(pitches, (0, tail), "edge")
        hops = len(pitches)
        pitches += dice.vibrato(hops, instrument.vibrato * dice.uniform(0.5, 1.2))
        if instrument.scoop:
            pitches += scoop(dice, instrument.scoop, pitch, hops)
            pitches += dice.spread(0.01, 0.08) * dice.wobble(hops, 6)
            pitches[held:] += instrument.scoop * dice.normal(-0.3, 0.6) * np.linspace(0, 1, tail)
        sound = instrument.play(pitches) * gain(dice.normal(0, 3.5))
        if dice.chance(0.3):
            tremolo = dice.vibrato(hops, dice.uniform(0, 7 if key > 70 and instrument.scoop else 3))
            sound *= per_sample(gain(tremolo + 3 * dice.wobble(hops, 2.5)))
        if instrument.scoop and held > hops_in(0.35) and dice.chance(0.1):  # out of nothing
            swell = np.minimum(times(hops) / dice.uniform(0.1, 0.3) - 1, 0) * dice.uniform(25, 50)
            sound *= per_sample(gain(swell))
        audible = int(np.argmax(np.abs(sound) > 0.04 * np.abs(sound).max())) / RATE
        notes[0].onset += max(audible - 0.008, 0)
        sound[held * HOP:] *= np.linspace(1, 0, tail * HOP) ** dice.uniform(1, 3)
        add_at(take.samples, start * HOP, sound)
        truth = take.pitches[start:start + held]
        truth[:] = pitches[:len(truth)]
        take.notes += notes
        joined = not detached and dice.chance(0.3)
        start += held + (0 if joined else hops_in(dice.spread(0.15 if detached else 0.01, 0.45)))
    return take
