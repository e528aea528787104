"""Phrases on the instruments that are held out of training, to judge and to choose by."""
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import soundfile

from .banks import SAMPLE_RATE
from .clips import TUBA, Clips
from .examples import Example, Orchestra
from .lessons import SECONDS
from .player import Player
from .sampled import Sampled
from .signals import Array, Dice, Note

TAKES = 24  # of each instrument, alone and with the band
LOWEST = 28  # the note at the default min_freq


def held_out_examples(orchestra: Orchestra, clips: Clips) -> Iterator[tuple[str, Example]]:
    """Each with the name of its group. The instruments keep their own attacks and colours."""
    dice = Dice(2)
    for name, samples in clips.instruments.items():
        for with_band in (False, True) * TAKES:
            instrument = Sampled(dice, samples, 11 if samples.program == TUBA else 0)
            instrument.as_recorded()
            instrument.low = max(instrument.low, LOWEST)
            take = Player(dice, instrument, SECONDS, with_band).perform()
            yield name + "-band" * with_band, orchestra.record(dice, take, with_band, 1)


def write_single_notes(clips: Clips, folder: Path) -> None:
    """Each clip alone, after a moment of hiss. The tuba's are played an octave up."""
    dice = Dice(3)
    for name, samples in clips.instruments.items():
        shift = 12 if samples.program == TUBA else 0
        for number, recording in enumerate(samples.recordings):
            if recording.pitch < LOWEST - 0.5:
                continue
            rate = SAMPLE_RATE * 2 ** (shift // 12)
            sound = np.pad(0.05 * recording.samples[:rate], (rate // 4, 0))
            onset = np.argmax(np.abs(sound) > 0.05 * np.abs(sound).max()) / rate
            note = Note(onset, len(sound) / rate, round(recording.pitch) + shift)
            write_take(sound + dice.normal(0, 1e-4, len(sound)), rate, [note],
                       folder / f"{name}-notes" / str(number))


def write_take(samples: Array, rate: int, notes: Sequence[Note], path: Path) -> None:
    """As scripts/score-tracker reads it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path.with_suffix(".wav"), samples, rate, "FLOAT")
    path.with_suffix(".csv").write_text("onset_s,midi\n" + "".join(
        f"{note.onset + note.faint:.4f},{note.pitch:.2f}\n" for note in notes))
