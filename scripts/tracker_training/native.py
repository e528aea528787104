"""Builds the C++ half of the training, which runs the tracker's own code."""
import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FEATURES = ("../kernels/pitch", "analysis/bands", "analysis/context", "analysis/correlogram",
            "analysis/front_end", "analysis/harmonics", "analysis/peaks", "analysis/period_finder",
            "model/features")


@cache
def build(name: str, *parts: str) -> ctypes.CDLL:
    """`name` is a file in cpp/, and `parts` are files in dsp/tracker."""
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder, f"{name}.so")
        subprocess.run(["g++", "-std=c++20", "-O3", "-march=native", "-fno-math-errno",
                        "-fno-trapping-math", "-shared", "-fPIC", "-flto",
                        "-fno-semantic-interposition", "-I.", "-o", library,
                        f"scripts/tracker_training/cpp/{name}.cpp",
                        *(f"dsp/tracker/{part}.cpp" for part in parts)], cwd=ROOT, check=True)
        return ctypes.CDLL(str(library))
