"""Turns performances into rows of evidence, each with the verdict that it should get."""
import ctypes
import subprocess
from pathlib import Path

import numpy as np

from .instruments import Instrument, Oscillator, Plucked, Sustained
from .player import perform
from .signals import HOP, RATE, Array, Dice, Take, empty_take, times
from .singer import sing
from .soundfont import Bank, Sampled
from .stage import capture

ROOT = Path(__file__).resolve().parents[2]
SECONDS = 5
HORIZONS = (0.04, 0.08, 0.16)  # kOnsetHorizons
PLAYERS = {"sampled": 0.3, "singer": 0.13, "plucked": 0.11, "brass": 0.18, "reed": 0.07,
           "flute": 0.06, "bow": 0.08, "oscillator": 0.04, "nobody": 0.03}


class Ear:
    """The tracker's own analysis, built from its source."""

    def __init__(self, folder: Path) -> None:
        library = folder / "ear.so"
        parts = ("context", "correlogram", "ear", "evidence", "front_end", "peaks")
        subprocess.run(["g++", "-std=c++20", "-O3", "-march=native", "-fno-math-errno", "-shared",
                        "-fPIC", "-flto", "-fno-semantic-interposition", "-I.", "-o", library,
                        "scripts/tracker_training/listen.cpp", "dsp/kernels/pitch.cpp",
                        *(f"dsp/tracker/{part}.cpp" for part in parts)], cwd=ROOT, check=True)
        self.library = ctypes.CDLL(str(library))

    def hear(self, samples: Array, wanted: Array) -> Array:
        rows = np.empty((4 * wanted.sum(), 2 + self.library.evidence_size()), np.float32)
        count = self.library.hear(samples.ctypes, ctypes.c_size_t(len(wanted)), wanted.ctypes,
                                  rows.ctypes)
        return rows[:count]


def invent(dice: Dice, bank: Bank, player: str) -> Take:
    if player == "nobody":
        return empty_take(SECONDS)
    if player == "singer":
        return sing(dice, SECONDS)
    instrument: Instrument
    if player == "sampled":
        instrument = Sampled(dice, bank)
    elif player == "plucked":
        instrument = Plucked(dice)
    elif player == "oscillator":
        instrument = Oscillator(dice)
    else:
        instrument = Sustained(dice, player)
    return perform(dice, instrument, dice.uniform(2, SECONDS))


def examples(ear: Ear, bank: Bank, seed: int) -> tuple[Array, Array, Array]:
    """Evidence, verdicts in the order of dsp/tracker/network.h, and the weight of each verdict."""
    dice = Dice(seed)
    player = dice.choice(list(PLAYERS), p=list(PLAYERS.values()))
    take = invent(dice, bank, player)
    now = times(len(take.pitches)) + HOP / RATE
    meant, age, attacked = np.zeros_like(now), np.full_like(now, 9), np.zeros_like(now)
    for note in take.notes:
        since = now > note.onset
        meant[since] = np.where(now[since] <= note.offset, note.pitch, 0)
        age[since], attacked[since] = now[since] - note.onset, note.attacked

    # Most of what is to be learnt lies just after an onset.
    share = np.where(age < 0.06, 0.45, np.where(age < 0.17, 0.16, 0.08))
    rows = ear.hear(capture(dice, take.samples), dice.random(len(now)) < share)
    hop, pitch = rows[:, 0].astype(int), rows[:, 1]
    meant, age = meant[hop], age[hop]
    near = np.abs(pitch - meant) < 1.3
    new = near & (age < HORIZONS[-1])
    verdicts = np.column_stack([
        *(np.abs(np.round(pitch) + step - meant) < 0.58 for step in (-1, 0, 1)),
        near | (np.abs(pitch - take.pitches[hop]) < 0.8),
        *(near & (age < horizon) for horizon in HORIZONS),
        attacked[hop], np.minimum(age / HORIZONS[-1], 1)])
    weights = np.outer(np.sqrt(0.14 / share[hop]), [1, 2, 1, 0.5, 0.7, 1, 1, 0.5, 1])
    weights[:, -2:] *= new[:, None]
    if player == "singer":  # waiting tells little more about a sung note, so it should not be done
        weights[:, :3] *= np.where(verdicts[:, :3], 1, 0.4)
    return rows[:, 2:].astype(np.float16), verdicts.astype(np.float16), weights.astype(np.float16)
