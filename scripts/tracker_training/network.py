"""Trains the recurrent network of dsp/tracker/model/network.cpp."""
import ctypes
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch.nn.functional import linear

from .lessons import FEATURE_STEP, FRAMES, TARGETS, unknowable
from .native import build
from .optimiser import Soap
from .signals import Array, Dice
from .weights import COLUMNS, REAL, Layer

BLOCKS, WIDTH, SUMMARY = 3, 160, 128  # as in network.cpp
MEMORY = 80  # kMemorySize
LESSONS = 8  # in one step
COMMIT_WEIGHT = 6
STEPS_PER_REPORT = 1000
# Against learning the lessons by heart.
DROPOUT = 0.05
FEATURE_SHIFT = 0.08  # of each feature's spread, the same through a lesson
# From this share of the steps on it is left undisturbed, and learns to send a plain note at once.
POLISH = 2 / 3
FIRST_HASTE = 0.35

Weights = Sequence[tuple[torch.Tensor, torch.Tensor]]


@cache
def dropout_masks() -> torch.Tensor:
    """Drawing them afresh would take as long as the rest of a step."""
    kept = Dice(1).random((20 * FRAMES, WIDTH)) > DROPOUT
    return torch.from_numpy(kept / (1 - DROPOUT)).to(REAL)


def address(tensor: torch.Tensor) -> ctypes.c_void_p:
    return ctypes.c_void_p(tensor.data_ptr())


class Recall(torch.autograd.Function):  # type: ignore[misc]
    """The memory after each frame of a lesson. The first take starts from `start`."""

    @staticmethod
    def forward(context: Any, gates: torch.Tensor, start: torch.Tensor, takes: int) -> torch.Tensor:
        context.gates, context.takes = gates, takes
        context.before, after = torch.empty(FRAMES, MEMORY), torch.empty(FRAMES, MEMORY, dtype=REAL)
        build("recall").recall(REAL == torch.bfloat16, address(gates), FRAMES, takes,
                               address(start), address(context.before), address(after))
        return after

    @staticmethod
    def backward(context: Any, gradients: torch.Tensor) -> tuple[torch.Tensor, None, None]:
        gradients, result = gradients.contiguous(), torch.empty_like(context.gates)
        build("recall").propagate(REAL == torch.bfloat16, address(context.gates), FRAMES,
                                  context.takes, address(context.before), address(gradients),
                                  address(result))
        return result, None, None


def coach(answers: torch.Tensor, lesson: Array, boldness: float,
          first_haste: float = 0) -> tuple[Array, Array, Array]:
    """The situations, regrets and tally of cpp/coach.cpp."""
    situations, regrets = np.empty(FRAMES, np.int64), np.empty(FRAMES, np.float32)
    tally = np.full(FRAMES, np.nan, np.float32)
    build("coach", "notes/note_finder").coach(
        address(answers), COLUMNS, lesson["pitch"].ctypes, lesson["dues"].ctypes,
        lesson["haste"].ctypes, FRAMES, int(lesson["takes"]), ctypes.c_float(first_haste),
        ctypes.c_float(boldness), situations.ctypes, regrets.ctypes, tally.ctypes)
    return situations, regrets, tally[~np.isnan(tally)]


def summarise(tallies: Sequence[Array], lessons: Sequence[Array]) -> str:
    sent = np.concatenate(tallies)
    pitches = np.concatenate([lesson["dues"][:, 1] for lesson in lessons])
    played = np.count_nonzero(np.diff(pitches, prepend=0)[pitches > 0])
    found = sent[sent < 1]
    return (f"F1 {2 * len(found) / (len(sent) + played):.3f} "
            f"at {1000 * np.median(found) if len(found) else 0:.0f} ms")


class Network:
    def __init__(self, lessons: Array) -> None:
        inputs = size = lessons["features"].shape[-1]
        self.layers = []
        for _ in range(BLOCKS):
            self.layers += [Layer(size, WIDTH), Layer(WIDTH, 2 * MEMORY)]
            size = WIDTH + MEMORY
        self.layers += [Layer(size, SUMMARY), Layer(SUMMARY, COLUMNS)]
        sample = lessons["features"][:500, ::10].reshape(-1, inputs)
        self.layers[0].standardise(sample * FEATURE_STEP)
        self.layers[-1].matrix.data *= 0.1
        self.layers[-1].matrix.data[TARGETS:, -1] = -4  # it begins by sending nothing
        self.memories = torch.zeros(BLOCKS, MEMORY)
        self.optimiser = Soap(self.layers, 0.002, 0.1)

    def answer(self, lesson: Array, weights: Weights, dice: Dice | None = None) -> torch.Tensor:
        """A row for each frame. The memories go on from the last lesson. `dice` disturb it."""
        values, ends = torch.from_numpy(lesson["features"]).to(REAL).mul_(FEATURE_STEP), []
        if dice:
            shifts = torch.from_numpy(dice.normal(0, FEATURE_SHIFT, values.shape[1]))
            values += (shifts / self.layers[0].scale).to(REAL)
        for block, start in enumerate(self.memories):
            values = linear(values, *weights[2 * block]).relu_()
            if dice:
                masks = dropout_masks()
                values = values * masks[int(dice.integers(len(masks) - FRAMES)):][:FRAMES]
            states = Recall.apply(linear(values, *weights[2 * block + 1]), start,
                                  int(lesson["takes"]))
            values = torch.cat([values, states], 1)
            ends.append(states[-1].detach().float())
        self.memories = torch.stack(ends)
        return linear(linear(values, *weights[-2]).relu_(), *weights[-1]).float()

    def learn(self, lesson: Array, weights: Weights, dice: Dice, polish: bool) -> Array:
        """Gathers the gradients of the cross-entropy, and returns the coach's tally."""
        answers = self.answer(lesson, weights, None if polish else dice)
        chances = answers.detach().sigmoid().numpy()
        situations, regrets, tally = coach(answers, lesson, dice.normal(0, 0.7),
                                           FIRST_HASTE * polish)
        gradients = np.zeros_like(chances)
        targets, importance = (torch.from_numpy(lesson[name]).float().numpy()
                               for name in ("targets", "weights"))
        gradients[:, :TARGETS] = importance * (chances[:, :TARGETS] - targets)
        # Weighted so, a commit score is above 0 where sending is the cheaper choice on average.
        heeded = np.arange(FRAMES), TARGETS + situations
        gradients[heeded] = COMMIT_WEIGHT * np.abs(regrets) * (chances[heeded] - (regrets < 0))
        gradients[unknowable(lesson)] = 0
        answers.backward(torch.from_numpy(gradients / np.float32(FRAMES * LESSONS)))
        return tally

    def step(self, lessons: Sequence[Array], dice: Dice, progress: float) -> list[Array]:
        # The weights are rounded once for all the lessons.
        exact = [part for layer in self.layers for part in layer.folded()]
        rounded = [part.detach().to(REAL).requires_grad_() for part in exact]
        weights, tallies = list(zip(rounded[::2], rounded[1::2])), []
        for lesson in lessons:
            self.memories *= dice.chance(0.25)  # sometimes it follows another player, as on a stage
            tallies.append(self.learn(lesson, weights, dice, progress >= POLISH))
        torch.autograd.backward(exact, [part.grad.float() for part in rounded])
        self.optimiser.step(progress)
        return tallies

    def score(self, lessons: Sequence[Array]) -> str:
        kept, tallies = self.memories, []
        with torch.no_grad():
            weights = [(matrix.to(REAL), bias.to(REAL))
                       for matrix, bias in map(Layer.folded, self.layers)]
            for lesson in lessons:
                self.memories = torch.zeros_like(kept)
                tallies.append(coach(self.answer(lesson, weights), lesson, 0)[2])
        self.memories = kept
        return summarise(tallies, lessons)

    def train(self, lessons: Array, held_out: Array, steps: int, checkpoint: Path) -> None:
        """Goes on from the step that it has reached."""
        for step in range(self.optimiser.count, steps):
            epoch, place = divmod(step, len(lessons) // LESSONS)
            order = Dice(epoch).permutation(len(lessons))[place * LESSONS:][:LESSONS]
            self.step([lessons[index, ...] for index in order], Dice(step), step / steps)
            if (step + 1) % STEPS_PER_REPORT == 0:
                torch.save(self, checkpoint.with_suffix(".new"))
                checkpoint.with_suffix(".new").replace(checkpoint)
                learnt, new = ([each[index, ...] for index in range(min(len(each), 300))]
                               for each in (lessons, held_out))
                print(f"step {step + 1} of {steps}: {self.score(learnt[:100])} in training, "
                      f"{self.score(new)} held out", flush=True)
