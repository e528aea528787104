"""What happens between the player and the tracker: a room, a microphone, and things that are no
notes."""
from collections.abc import Sequence

import numpy as np
from scipy import signal

from .signals import RATE, Array, Dice, add_at, gain, rms


def room(dice: Dice, samples: Array) -> Array:
    seconds = dice.spread(0.2, 1.3) if dice.chance(0.85) else dice.uniform(1.3, 3)
    count = min(int(seconds * RATE), len(samples))
    echo = dice.noise(count, dice.spread(400, 1500), 0.2)
    echo *= np.exp(np.arange(count) * (-6.9 / (seconds * RATE)))
    echo[:int(dice.uniform(0.002, 0.02) * RATE)] = 0
    decibels = dice.uniform(-24, -3) if dice.chance(0.8) else dice.uniform(-6, 5)
    echo *= gain(decibels) / np.linalg.norm(echo)
    echo[0] = 1
    for _ in range(dice.integers(0, 6)):
        echo[dice.integers(16, 400)] += dice.normal(0, 0.2)
    if dice.chance(0.15):  # a near wall, which can cancel a partial and make vibrato into tremolo
        echo[dice.integers(40, 400)] += dice.uniform(0.4, 0.9)
    return np.asarray(signal.fftconvolve(samples, echo.astype(np.float32))[:len(samples)])


def hum(dice: Dice, count: int) -> Array:
    numbers = np.arange(1, dice.choice([2, 4, 4, 6, 12, 30]))
    sizes = numbers ** -dice.uniform(0.3, 2) * gain(dice.normal(0, 4, len(numbers)))
    sizes[::2] *= dice.choice([1, 1, 1, 0.3, 0]) if len(numbers) > 1 else 1
    turn = np.linspace(0, 1, 1025)
    cycle = sizes @ np.sin(2 * np.pi * (np.outer(numbers, turn) + dice.random((len(numbers), 1))))
    mains = dice.choice([50, 60]) + dice.normal(0, 0.03)
    turns = np.arange(count) * (mains / RATE)
    return np.interp(turns - np.floor(turns), turn, cycle / rms(cycle))


def disturbance(dice: Dice, noises: Sequence[Array]) -> Array:
    """A breath, a knock, or one of the recorded `noises` of keys, valves and frets."""
    if dice.chance(0.5):
        noise = noises[dice.integers(len(noises))]
        places = np.arange(0, len(noise) - 1, dice.spread(0.7, 1.4))
        return np.interp(places, np.arange(len(noise)), noise)
    if dice.chance(0.5):
        return dice.burst(dice.spread(0.001, 0.03), dice.spread(50, 3000), dice.spread(0.5, 4))
    count = int(dice.spread(0.08, 0.7) * RATE)
    air = sum(dice.noise(count, dice.spread(200, 4000), dice.spread(0.5, 8)) for _ in range(2))
    return air * np.hanning(count) ** dice.spread(0.3, 2) / 2


def capture(dice: Dice, dry: Array, noises: Sequence[Array]) -> Array:
    """`dry` has notes with an RMS near 1, or none."""
    samples, count = dry.copy(), len(dry)
    silent = not dry.any()
    for _ in range(dice.poisson((1.4 if silent else 0.4) * count / RATE)):
        size = gain(dice.uniform(-40, -6 if silent else -17))
        add_at(samples, int(dice.integers(count)), size * disturbance(dice, noises))
    if dice.chance(0.005 * count / RATE):  # the microphone is knocked, or a cable pops
        knock = dice.burst(dice.spread(0.0002, 0.02), dice.spread(40, 2000), dice.spread(0.3, 1))
        add_at(samples, int(dice.integers(count)), gain(dice.uniform(-10, 30)) * knock)
    if dice.chance(0.5):
        samples = room(dice, samples)
    if dice.chance(0.4):
        corner = dice.spread(60, 3000)
        lows = signal.lfilter(*signal.butter(1, corner, fs=RATE), samples)
        samples = samples + (gain(dice.uniform(-14, 8)) - 1) * lows
    if dice.chance(0.95):
        samples = samples + gain(dice.uniform(-75, -27)) * dice.standard_normal(count, np.float32)
    if dice.chance(0.4):
        rumble = dice.noise(count, dice.spread(30, 800), dice.spread(0.2, 1))
        samples = samples + gain(dice.uniform(-55, -22)) * rumble
    if dice.chance(0.7 if silent else 0.25):
        mains = gain(dice.uniform(-50, 0 if silent else -18)) * hum(dice, count)
        mains[:dice.integers(count // 2) if dice.chance(0.3) else 0] = 0  # a cable is plugged in
        samples = samples + mains
    if dice.chance(0.1):
        ceiling = dice.spread(0.25, 2)
        samples = np.clip(samples, -ceiling, ceiling)
    # Most players set the gain well, so a very faint sound is seldom a note. Some do not.
    level = dice.normal(-24, 6) if dice.chance(0.8) else dice.uniform(-56, 0)
    return np.asarray(gain(level) * samples, np.float32)
