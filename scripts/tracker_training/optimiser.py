"""Adam in the eigenbasis of each layer's gradients (SOAP, by Vyas and others).

Many measurements say nearly the same thing, which makes plain Adam several times slower.
"""
from collections.abc import Sequence

import torch

from .weights import Layer

STEPS_PER_BASIS = 40


class LayerState:
    """What the optimiser keeps about one layer."""

    def __init__(self, layer: Layer) -> None:
        self.matrix = layer.matrix
        self.momentum, self.size = torch.zeros(2, *self.matrix.shape)
        self.spreads = [torch.zeros(side, side) for side in self.matrix.shape]
        self.bases = [torch.eye(side) for side in self.matrix.shape]

    def turn(self, first: bool) -> None:
        for side, spread in enumerate(self.spreads):
            spread = spread + 1e-6 * spread.diag().mean() * torch.eye(len(spread))
            if first:
                self.bases[side] = torch.linalg.eigh(spread)[1].flip(1)
                continue
            # One power iteration keeps each direction near its old self, so its size stays true.
            image = spread @ self.bases[side]
            order = (self.bases[side] * image).sum(0).argsort(descending=True)
            self.size = self.size.index_select(side, order)
            self.bases[side] = torch.linalg.qr(image[:, order])[0]

    def learn(self, count: int, rate: float, decay: float) -> None:
        gradient, self.matrix.grad = self.matrix.grad, None
        self.spreads[0].addmm_(gradient, gradient.T, beta=0.99, alpha=0.01)
        self.spreads[1].addmm_(gradient.T, gradient, beta=0.99, alpha=0.01)
        if count % STEPS_PER_BASIS == 0:
            self.turn(count == 0)
        left, right = self.bases
        self.momentum.lerp_(gradient, max(0.05, 1 / (count + 1)))
        self.size.lerp_((left.T @ gradient @ right) ** 2, max(0.01, 1 / (count + 1)))
        move = left @ (left.T @ self.momentum @ right / (self.size.sqrt() + 1e-8)) @ right.T
        self.matrix -= rate * (move + decay * self.matrix)


class Soap:
    def __init__(self, layers: Sequence[Layer], rate: float, decay: float) -> None:
        self.states = [LayerState(layer) for layer in layers]
        self.rate, self.decay, self.count = rate, decay, 0

    def step(self, progress: float) -> None:
        """Follows the gradients that have been gathered. The rate falls to 0 in the second half."""
        torch.nn.utils.clip_grad_norm_([state.matrix for state in self.states], 1)
        rate = self.rate * min((self.count + 1) / 100, 1, 2 * (1 - progress))
        with torch.no_grad():
            for state in self.states:
                state.learn(self.count, rate, self.decay)
        self.count += 1
