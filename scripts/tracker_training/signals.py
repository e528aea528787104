"""Small pieces of random sound."""
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal

RATE = 16000
HOP = 32
TOP_HERTZ = 7600  # the tracker hears nothing above this
Array = NDArray[Any]


@dataclass
class Note:
    onset: float
    offset: float
    pitch: float
    attacked: bool = True  # rather than slid into
    faint: float = 0  # the seconds after the onset before a listener would notice it


@dataclass
class Take:
    """A performance and the truth about it."""
    samples: Array
    pitches: Array  # at each hop; 0 where nothing is played
    notes: list[Note] = field(default_factory=list)


def empty_take(seconds: float) -> Take:
    hops = hops_in(seconds)
    return Take(np.zeros(hops * HOP, np.float32), np.zeros(hops))


def hops_in(seconds: float) -> int:
    return int(seconds * RATE / HOP)


def times(hops: int) -> Array:
    return np.arange(hops) * HOP / RATE


def hertz(pitch: Any) -> Any:
    return 440 * 2 ** ((pitch - 69) / 12)


def gain(decibels: Any) -> Any:
    return 10 ** (decibels / 20)


def rms(samples: Array) -> float:
    return float(np.sqrt(np.mean(samples ** 2))) + 1e-12


def per_sample(curve: Array, step: int = HOP) -> Array:
    """Straight lines through values that are given for each hop, along the last axis."""
    curve = curve.astype(np.float32)
    slope = np.diff(curve, append=curve[..., -1:])
    lines = curve[..., None] + slope[..., None] * (np.arange(step, dtype=np.float32) / step)
    return np.asarray(lines.reshape(*curve.shape[:-1], -1))


def add_at(target: Array, start: int, sound: Array) -> None:
    room = target[start:start + len(sound)]
    room += sound[:len(room)]


def partials(pitches: Array, ratios: Array, amplitudes: Array, phases: Array) -> Array:
    """A sum of sines. `amplitudes` has a row for each of `ratios`, and a column for each hop."""
    turns = np.cumsum(per_sample(hertz(pitches) / RATE), dtype=float).astype(np.float32)
    angles = np.outer((2 * np.pi * ratios).astype(np.float32), turns)
    angles += phases.astype(np.float32)[:, None]
    return np.asarray(np.einsum("ks,ks->s", np.sin(angles), per_sample(amplitudes)))


def harmonics_of(pitch: float) -> Array:
    return np.arange(1.0, np.clip(TOP_HERTZ // hertz(pitch), 1, 56) + 1)


class Dice(np.random.Generator):
    def __init__(self, seed: int) -> None:
        super().__init__(np.random.PCG64(seed))

    def chance(self, probability: float) -> bool:
        return bool(self.random() < probability)

    def spread(self, low: float, high: float) -> float:
        """Evenly on a logarithmic scale."""
        return float(low * (high / low) ** self.random())

    def wobble(self, hops: int, per_second: float, rows: int = 0) -> Array:
        """A smooth random curve of about unit size, or several."""
        position = times(hops) * per_second + self.random()
        knots = self.standard_normal((max(rows, 1), int(position[-1]) + 2))
        index = position.astype(int)
        blend = (1 - np.cos(np.pi * (position - index))) / 2
        curves = knots[:, index] * (1 - blend) + knots[:, index + 1] * blend
        return np.asarray(curves if rows else curves[0])

    def noise(self, count: int, centre: float, q: float) -> Array:
        """A band of noise with an RMS of 1."""
        angle = 2 * np.pi * centre / RATE
        damping = np.sin(angle) / (2 * q)
        band = signal.lfilter([1, 0, -1], [1 + damping, -2 * np.cos(angle), 1 - damping],
                              self.standard_normal(count, np.float32))
        return np.asarray(band / rms(band))

    def burst(self, seconds: float, centre: float, q: float) -> Array:
        count = int(5 * seconds * RATE) + 8
        decay = np.exp(-np.arange(count) / (seconds * RATE))
        return np.asarray(self.noise(count, centre, q) * decay)

    def vibrato(self, hops: int, depth: float) -> Array:
        turns = np.cumsum(self.uniform(4.3, 7.2) + 0.4 * self.wobble(hops, 3)) * HOP / RATE
        growth = np.clip((times(hops) - self.uniform(-0.2, 0.25)) / self.uniform(0.1, 0.3), 0, 1)
        return np.asarray(depth * growth * np.sin(2 * np.pi * (turns + self.random())))
