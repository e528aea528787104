"""The other players, as they spill into the microphone."""
from collections.abc import Callable, Sequence

import numpy as np

from .instruments import Instrument
from .player import Player
from .sampled import recolour
from .signals import HOP, RATE, Array, Dice, Take, add_at, gain, hops_in, rms
from .stage import room

SECONDS = 12
HARMONIES = (-24, -19, -16, -15, -12, -12, -9, -8, -7, -5, -4, -3, 0, 3, 4, 5, 7, 8, 9, 12)


def drum(dice: Dice, kit: Sequence[Array]) -> Array:
    samples = np.zeros(SECONDS * RATE, np.float32)
    # The chance of each drum at each eighth of a bar.
    pattern = np.full((8, len(kit)), 0.02)
    pattern[::4, 0], pattern[2::4, 1], pattern[:, 2] = 0.9, 0.9, dice.random()
    pattern[:, :2] += 0.1
    for eighth, start in enumerate(range(0, len(samples), int(dice.uniform(0.17, 0.4) * RATE))):
        for struck in np.flatnonzero(dice.random(len(kit)) < pattern[eighth % 8]):
            add_at(samples, start, kit[struck] * gain(dice.normal(0, 3)))
    return samples


def harmonise(dice: Dice, take: Take, instrument: Instrument) -> Array:
    """A second part in the player's own rhythm, as in a horn section or a chorale."""
    samples = np.zeros_like(take.samples)
    for note in take.notes:
        fitting = [step for step in HARMONIES
                   if instrument.low <= note.pitch + step <= instrument.high]
        pitch = round(note.pitch) + dice.choice(fitting) if fitting else instrument.low
        hops = hops_in((note.offset - note.onset) * dice.spread(0.8, 1.6) + 0.06)
        hops = min(hops, instrument.prepare(pitch, hops))
        sound = instrument.play(np.full(hops, pitch + dice.normal(0, 0.1)))
        sound[-20 * HOP:] *= np.linspace(1, 0, 20 * HOP)
        add_at(samples, int(max(note.onset + dice.normal(0, 0.03), 0) * RATE), sound)
    return samples


class Band:
    """Its parts are made once, and mixed afresh for every take."""

    def __init__(self, instrument: Callable[[Dice], Instrument],
                 kits: Sequence[Sequence[Array]]) -> None:
        dice, self.instrument = Dice(1), instrument
        self.parts = [Player(dice, instrument(dice), SECONDS, False).perform().samples
                      for _ in range(300)]
        self.drums = [drum(dice, kit) for kit in kits for _ in range(10)]

    def spill(self, dice: Dice, take: Take) -> Array:
        count = len(take.samples)

        def excerpt(parts: Sequence[Array]) -> Array:
            part = parts[dice.integers(len(parts))]
            return part[dice.integers(len(part) - count):][:count]

        parts = [excerpt(self.parts) for _ in range(dice.choice([0, 1, 1, 2, 2, 3, 3, 3, 4, 6]))]
        if dice.chance(0.3):
            parts.append(excerpt(self.drums))
        if not parts or dice.chance(0.3):
            parts.append(harmonise(dice, take, self.instrument(dice)))
        mix = np.zeros(count, np.float32)
        for part in parts:
            mix += part * np.float32(gain(dice.normal(0, 2.5)) / max(rms(part), 1e-3))
        mix = recolour(dice, mix)
        if dice.chance(0.5):  # they stand further off
            mix = room(dice, mix)
        decibels = dice.uniform(-26, -10) if dice.chance(0.5) else dice.uniform(-16, -9)
        mix *= gain(decibels) * rms(take.samples[np.repeat(take.pitches > 0, HOP)]) / rms(mix)
        if dice.chance(0.75):  # they come in with the player
            mix *= np.clip((np.arange(count) / RATE - take.notes[0].onset) / 0.05, 0, 1)
        return mix
