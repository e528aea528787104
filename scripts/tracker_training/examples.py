"""Makes a performance from a seed, and says at each hop what is being played."""
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import signal

from .band import Band
from .banks import SampleSet
from .clips import PIZZICATO, PROGRAMS, TUBA, Clips
from .instruments import Instrument, Oscillator, Plucked, Sustained
from .player import Player
from .sampled import BRASS, WOODWINDS, Sampled, recolour, sing_slurs
from .signals import HOP, RATE, Array, Dice, Note, Take, empty_take, times
from .singer import sing
from .stage import capture

LEAD = 0.05  # the seconds by which a note may be sent before a listener would notice it
PLAYERS = {"recorded brass": 0.19, "recorded": 0.21, "slurs": 0.02, "bank": 0.25, "singer": 0.11,
           "plucked": 0.06, "brass": 0.06, "reed": 0.015, "flute": 0.02, "bow": 0.02,
           "oscillator": 0.025, "nobody": 0.02}
SHARE_WITH_BAND = 0.33
SHORTEST_WITH_BAND = 2  # seconds
# The semitones by which a recorded instrument may be transposed.
SIZES = {PIZZICATO: (-10, 14), PROGRAMS["cello"]: (-10, 19), PROGRAMS["voice"]: (-1, 17)}

# How dear delay is. A wrong note on a clear instrument is a fault, but a sung note stays in doubt
# however long one waits, and brass would always be late.
HASTE = dict.fromkeys(PLAYERS, 0.9) | {"singer": 1.6, "slurs": 1.6, "brass": 1.2,
                                       "recorded brass": 1.25, "plucked": 1.2}


@dataclass
class Example:
    samples: Array  # at 48 kHz
    notes: list[Note]
    haste: float
    # The rest have a row for each hop.
    sounding: Array  # the pitch in the air; 0 for none
    meant: Array  # the pitch of the note; 0 between notes
    age: Array  # of the latest note, in seconds
    attacked: Array
    dues: Array  # as Due in cpp/coach.cpp


def draw(dice: Dice, sets: Sequence[SampleSet], weights: Sequence[float]) -> SampleSet:
    return sets[dice.choice(len(sets), p=np.array(weights) / sum(weights))]


class Orchestra:
    """Everything that can play."""

    def __init__(self, clips: Clips, banks: Sequence[SampleSet],
                 kits: Sequence[Sequence[Array]]) -> None:
        self.clips, self.banks = clips, banks
        self.band = Band(lambda dice: self.instrument(
            dice, dice.choice(["bank", "bank", "bank", "recorded", "recorded brass"])), kits)

    def instrument(self, dice: Dice, player: str) -> Instrument:
        if player == "bank":
            # Winds have the most to teach about attacks.
            weights = [2.5 if each.program in BRASS else 1.4 if each.program in WOODWINDS else 1
                       for each in self.banks]
            return Sampled(dice, draw(dice, self.banks, weights), dice.uniform(-6, 6))
        if player.startswith("recorded"):
            brass = player == "recorded brass"
            sets = [each for each in self.clips.instruments.values()
                    if (each.program in BRASS) == brass] or list(self.clips.instruments.values())
            samples = draw(dice, sets, [len(each.recordings) ** 0.5 for each in sets])
            return Sampled(dice, samples, self.size_for(dice, samples.program))
        if player == "plucked":
            return Plucked(dice)
        return Oscillator(dice) if player == "oscillator" else Sustained(dice, player)

    @staticmethod
    def size_for(dice: Dice, program: int) -> float:
        """A tuba at half its length is a trombone, and a cello at a third is a violin."""
        if program == TUBA:
            sizes = [dice.uniform(-2, 8), dice.normal(11, 3), dice.uniform(16, 25)]
            return float(dice.choice(sizes, p=[0.22, 0.53, 0.25]))
        return dice.uniform(*SIZES.get(program, (-6, 8)))

    def play(self, dice: Dice, player: str, seconds: float, with_band: bool) -> Take:
        if player == "nobody":
            return empty_take(seconds)
        if player == "singer":
            return sing(dice, seconds)
        if player == "slurs":
            take = sing_slurs(dice, self.clips.slurs, seconds)
        else:
            take = Player(dice, self.instrument(dice, player), seconds, with_band).perform()
        if player.startswith(("recorded", "bank", "slurs")) and dice.chance(0.8):
            take.samples = recolour(dice, take.samples)
        return take

    def example(self, dice: Dice, seconds: float) -> Example:
        player = dice.choice(list(PLAYERS), p=list(PLAYERS.values()))
        with_band = seconds > SHORTEST_WITH_BAND and dice.chance(SHARE_WITH_BAND)
        take = self.play(dice, player, seconds, with_band)
        return self.record(dice, take, with_band, HASTE[player])

    def record(self, dice: Dice, take: Take, with_band: bool, haste: float) -> Example:
        if with_band and take.pitches.any():
            take.samples += self.band.spill(dice, take)
        heard = capture(dice, take.samples, self.clips.noises)
        # At its usual rate, the tracker's filter lets more of the highest partials through.
        samples = signal.resample_poly(np.pad(heard, (0, HOP)), 3, 1).astype(np.float32)
        return Example(samples, take.notes, haste, take.pitches.astype(np.float32), *labels(take))


def labels(take: Take) -> tuple[Array, Array, Array, Array]:
    """The last four fields of an Example."""
    now = times(len(take.pitches)) + HOP / RATE
    meant, attacked = np.zeros((2, len(now)), np.float32)
    age, dues = np.full_like(meant, 9), np.zeros((len(now), 3), np.float32)
    last = 0.0
    for number, note in enumerate(take.notes):
        begins, ends, noticed = np.searchsorted(
            now, [note.onset, note.offset, note.onset + note.faint - LEAD], "right")
        meant[begins:ends], meant[ends:] = note.pitch, 0
        age[begins:], attacked[begins:] = now[begins:] - note.onset, note.attacked
        due = noticed if abs(note.pitch - last) > 1.2 else max(noticed, begins)
        dues[due:, 0], dues[due:, 2] = number, now[due:] - note.onset - note.faint
        dues[due:ends, 1], dues[max(due, ends):, 1] = note.pitch, 0
        last = note.pitch
    return meant, age, attacked, dues
