"""Trains the perceptron of dsp/tracker/model/chooser.cpp, which picks a period."""
import ctypes

import numpy as np
import torch

from .examples import Example
from .native import FEATURES, build
from .optimiser import Soap
from .signals import Array, Dice
from .weights import REAL, Layer

BATCH = 2048


class PeriodSampler:
    def __init__(self) -> None:
        self.library = build("period_features", *FEATURES)

    def __call__(self, example: Example) -> Array:
        """Rows of the features of a period, and last whether it is the right one."""
        # The choice is hardest just after an onset.
        share = np.where(example.age < 0.06, 0.5, 0.06)
        wanted = Dice(0).random(len(share)) < share
        rows = np.empty((4 * wanted.sum(), 2 + self.library.period_feature_count()), np.float32)
        rows = rows[:self.library.features(example.samples.ctypes, ctypes.c_size_t(len(wanted)),
                                           wanted.ctypes, rows.ctypes)]
        hop, pitch = rows[:, 0].astype(int), rows[:, 1]
        right = ((np.abs(pitch - example.meant[hop]) < 1.3)
                 | (np.abs(pitch - example.sounding[hop]) < 0.8))
        return np.column_stack([rows[:, 2:], right]).astype(np.float16)


def train_chooser(rows: Array, epochs: int) -> list[Layer]:
    first, second, last = layers = [Layer(rows.shape[1] - 1, 96), Layer(96, 32), Layer(32, 1)]
    first.standardise(rows[::37, :-1].astype(np.float32))
    optimiser, dice = Soap(layers, 0.006, 0.02), Dice(1)
    steps = epochs * len(rows) // BATCH
    for step in range(steps):
        batch = torch.from_numpy(rows.take(dice.integers(len(rows), size=BATCH), 0)).to(REAL)
        merits = last(second(first(batch[:, :-1].contiguous()).relu()).relu()).float()
        loss = torch.nn.functional.binary_cross_entropy_with_logits(merits, batch[:, -1:].float())
        loss.backward()
        optimiser.step(step / steps)
    return layers
