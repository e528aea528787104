"""Turns performances into what the network hears, and what it should answer."""
import ctypes
from collections.abc import Sequence

import numpy as np

from .examples import SHORTEST_WITH_BAND, Example, Orchestra
from .native import FEATURES, build
from .signals import Array, Dice, hops_in

SECONDS = 9
STREAMS = 3  # kStreams: a frame is every third hop
FRAMES = hops_in(SECONDS) // STREAMS
FEATURE_STEP = 0.02  # features are kept in bytes, so that days of music fit in memory
HORIZONS = (0.04, 0.08, 0.16)  # kOnsetHorizons
TARGETS = 9  # the values of a Prediction that come before its commit scores
# The takes in a lesson, and how often. Short takes teach the first note, which has no past.
TAKES = {1: 0.62, 3: 0.14, 10: 0.24}


def examples_for(orchestra: Orchestra, seed: int) -> list[Example]:
    dice = Dice(seed)
    takes = dice.choice(list(TAKES), p=list(TAKES.values()))
    return [orchestra.example(dice, SECONDS / takes + 1e-6) for _ in range(takes)]


class Listener:
    def __init__(self) -> None:
        self.library = build("listen", "model/chooser", *FEATURES)
        self.lesson = np.dtype([
            ("features", np.int8, (FRAMES, self.library.feature_count())),
            ("dues", "f4", (FRAMES, 3)), ("takes", "i4"),
            *((name, "f4", FRAMES) for name in ("pitch", "haste")),
            *((name, "f2", (FRAMES, TARGETS)) for name in ("targets", "weights"))])

    def __call__(self, examples: Sequence[Example]) -> Array:
        lesson = np.zeros((), self.lesson)
        lesson["takes"], frames = len(examples), FRAMES // len(examples)
        for number, example in enumerate(examples):
            part = slice(number * frames, (number + 1) * frames)
            self.library.hear(example.samples.ctypes, ctypes.c_size_t(frames),
                              ctypes.c_float(FEATURE_STEP), lesson["pitch"][part].ctypes,
                              lesson["features"][part].ctypes)
            lesson["haste"][part], lesson["dues"][part] = example.haste, framed(example.dues)
            lesson["targets"][part], lesson["weights"][part] = targets_for(example,
                                                                           lesson["pitch"][part])
        return lesson


def unknowable(lesson: Array) -> Array:
    """The frames before the first note of a take that may have a band. Nothing yet tells the band
    from the player there, so to learn from them would only make every first note late."""
    takes = int(lesson["takes"])
    due = lesson["dues"][:, 1].reshape(takes, -1) > 0
    before = (due.cumsum(axis=1) == 0) & due.any(axis=1, keepdims=True)
    return np.asarray(before.ravel() & (SECONDS / takes > SHORTEST_WITH_BAND))


def framed(hops: Array) -> Array:
    return hops[STREAMS - 1::STREAMS]


def targets_for(example: Example, pitch: Array) -> tuple[Array, Array]:
    """The right answers, as in dsp/tracker/model/prediction.h, and their weights."""
    meant, age = framed(example.meant), framed(example.age)
    near = np.abs(pitch - meant) < 1.3
    new = near & (age < HORIZONS[-1])
    targets = np.stack([
        *(np.abs(np.round(pitch) + step - meant) < 0.58 for step in (-1, 0, 1)),
        near | (np.abs(pitch - framed(example.sounding)) < 0.8),
        *(near & (age < horizon) for horizon in HORIZONS),
        framed(example.attacked), np.minimum(age / HORIZONS[-1], 1)], -1)
    heard = (pitch > 0).astype(np.float32)
    # Most of what is to be learnt lies just after an onset.
    young = heard * (1 + 3 * np.exp(-age / 0.06))
    return targets, np.stack([young, young, young, heard, *[0.4 * heard] * 3, 0.3 * new, 1.5 * new],
                             -1)
