"""A small perceptron, its training by Adam, and the file that the tracker reads it from."""
import textwrap
from pathlib import Path

import numpy as np

from .signals import Array

HIDDEN = (128, 64)
BATCH = 512
WEIGHT_STEP = 1 / 512  # kWeightStep


class Network:
    """Each layer is a matrix, whose last row is the bias."""

    def __init__(self, evidence: Array, outputs: int) -> None:
        self.random = np.random.default_rng(1)
        sample = evidence[::37].astype(np.float32)
        self.mean, self.scale = sample.mean(axis=0), 1 / (sample.std(axis=0) + 0.02)
        sizes = (evidence.shape[1], *HIDDEN, outputs)
        self.layers = [self.random.normal(0, rows ** -0.5, (rows + 1, columns)).astype(np.float32)
                       for rows, columns in zip(sizes, sizes[1:])]

    def gradients(self, evidence: Array, verdicts: Array,
                  weights: Array) -> tuple[float, list[Array]]:
        """The weighted cross-entropy of one batch, and its slope for each layer."""
        values = [(evidence.astype(np.float32) - self.mean) * self.scale]
        for layer in self.layers[:-1]:
            values.append(np.maximum(values[-1] @ layer[:-1] + layer[-1], 0))
        odds = np.clip(values[-1] @ self.layers[-1][:-1] + self.layers[-1][-1], -20, 20)
        against = 1 + np.exp(-odds)
        loss = float(np.sum(weights * (np.log(against) + (1 - verdicts) * odds))) / len(odds)
        slope = (1 / against - verdicts) * weights / len(odds)
        slopes = []
        for layer, value in zip(self.layers[::-1], values[::-1]):
            slopes.append(np.vstack([value.T @ slope, slope.sum(axis=0)]))
            if layer is not self.layers[0]:
                slope = slope @ layer[:-1].T * (value > 0)
        return loss, slopes[::-1]

    def train(self, evidence: Array, verdicts: Array, weights: Array, epochs: int) -> None:
        speeds = [np.zeros_like(layer) for layer in self.layers]
        sizes = [np.full_like(layer, 1e-4) for layer in self.layers]
        batches = len(evidence) // BATCH
        for epoch in range(epochs):
            order, total = self.random.permutation(len(evidence)), 0.0
            for batch in range(batches):
                rows = order[batch * BATCH:(batch + 1) * BATCH]
                loss, slopes = self.gradients(evidence.take(rows, 0), verdicts[rows], weights[rows])
                total += loss
                rate = 0.003 * (1 - (epoch + batch / batches) / epochs)
                for layer, slope, speed, size in zip(self.layers, slopes, speeds, sizes):
                    # The tiny terms keep an idle unit's sums from becoming denormal, and slow.
                    speed += 0.1 * (slope - speed) + 1e-20
                    size += 0.005 * (slope * slope - size) + 1e-16
                    layer -= rate * (speed / np.sqrt(size) + 0.03 * layer)
            print(f"epoch {epoch + 1} of {epochs}: loss {total / batches:.4f}", flush=True)

    def write(self, path: Path) -> None:
        first = self.layers[0][:-1] * self.scale[:, None]
        layers = [np.vstack([first, self.layers[0][-1] - self.mean @ first]), *self.layers[1:]]
        lines = ["// Written by scripts/train-tracker. A layer is a row per input, and a bias."]
        for layer in layers:
            lines.append(f"// {layer.shape[0] - 1} inputs, {layer.shape[1]} outputs")
            steps = np.round(layer / WEIGHT_STEP).astype(int).ravel()
            lines += textwrap.wrap(" ".join(f"{step}," for step in steps), 100)
        path.write_text("\n".join(lines) + "\n")
