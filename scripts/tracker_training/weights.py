"""A layer of either network, and the file that the tracker reads it from."""
import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch

from .signals import Array

WEIGHT_STEP = 1 / 512  # kWeightStep
COLUMNS = 32  # kPitchColumns
# Matrix products in this type are several times faster, where the processor has it.
REAL = torch.bfloat16 if "avx512_bf16" in Path("/proc/cpuinfo").read_text() else torch.float32


class Layer:
    def __init__(self, inputs: int, outputs: int) -> None:
        # The last column is the bias.
        self.matrix = (torch.randn(outputs, inputs + 1) / inputs ** 0.5).requires_grad_()
        self.mean, self.scale = torch.zeros(inputs), torch.ones(inputs)

    def standardise(self, sample: Array) -> None:
        """Lets it learn as if each input had a mean of 0 and a spread of 1."""
        self.mean = torch.tensor(sample.mean(axis=0), dtype=torch.float32)
        self.scale = torch.tensor(1 / (sample.std(axis=0) + 0.02), dtype=torch.float32)

    def folded(self) -> tuple[torch.Tensor, torch.Tensor]:
        weights = self.matrix[:, :-1] * self.scale
        return weights, self.matrix[:, -1] - (weights * self.mean).sum(1)

    def __call__(self, inputs: torch.Tensor) -> torch.Tensor:
        weights, bias = self.folded()
        return torch.nn.functional.linear(inputs, weights.to(REAL), bias.to(REAL))


def write(layers: Sequence[Layer], path: Path) -> None:
    lines = ["// Written by scripts/train-tracker. A layer is a row per input, and a bias."]
    for layer in layers:
        weights, bias = (part.detach().numpy() for part in layer.folded())
        rows = np.pad(np.vstack([weights.T, bias]), ((0, 0), (0, -len(bias) % COLUMNS)))
        lines.append(f"// {rows.shape[0] - 1} inputs, {rows.shape[1]} outputs")
        steps = np.round(rows / WEIGHT_STEP).astype(int).ravel()
        lines += textwrap.wrap(" ".join(f"{step}," for step in steps), 100)
    path.write_text("\n".join(lines) + "\n")
