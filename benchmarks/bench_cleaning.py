"""Cleaning real rest with planted artifacts, against pyprep and autoreject, each with ICLabel.

Both scores are taken in the average reference, from 1 to 45 Hz, and hum at its own frequencies.
The error, output minus truth, is split into what follows the planted courses and the rest.

Artifact left is the first part's power in the kept time, over the planted power. It is per
second, so rejecting time at random gains nothing.

Brain lost is the rest of the error, plus the brain signal in undisturbed time that was rejected,
over the brain signal in all time that was kept or undisturbed.
"""

import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import mne
import numpy as np
from scipy import fft

from benchmarks.measuring import Result, timed
from benchmarks.planted_artifacts import KINDS, RESTS, Planted, plant
from benchmarks.real_data import DATA
from benchmarks.studies import clean, cost_of, peer_programs
from stillwave.arrays import BoolArray, FloatArray
from stillwave.recording.clean_eeg import load_clean_eeg

PEERS = ("pyprep", "autoreject")
BAND = (1, 45)
BLOCK_SECONDS = 2  # As autoreject's epochs, within which its repair is constant.
RIDGE = 1e-4


@dataclass(frozen=True)
class Output:
    """`data` is (channels, samples) in µV, of which only the `kept` samples count."""

    data: FloatArray
    kept: BoolArray
    seconds: float


@dataclass(frozen=True)
class Score:
    """All but `seconds` are proportions. `left` has each kind, and "all" for their summed power."""

    left: dict[str, float]
    distorted: float
    discarded: float
    rejected_time: float
    seconds: float

    @property
    def lost(self) -> float:
        return self.distorted + self.discarded

    def left_db(self, kind: str = "all") -> float:
        return float(10 * np.log10(max(self.left[kind], 1e-10)))


def run_stillwave(cases: Sequence[Planted]) -> Iterator[Output]:
    with TemporaryDirectory() as name:
        clean(Path(name), cases[0].file)  # This run pays for lazy imports.
    for case in cases:
        folder = case.file.with_suffix("")
        seconds, _ = timed(partial(clean, folder, case.file))
        eeg = load_clean_eeg(folder / "clean")
        kept = np.zeros(eeg.data.shape[1], bool)
        for stretch in eeg.stretches:
            kept[stretch.start : stretch.stop] = True
        order = [eeg.channels.index(name) for name in case.scene.head.channels]
        yield Output(eeg.data[order], kept, seconds)


def run_peer(peer: str, cases: Sequence[Planted]) -> Iterator[Output]:
    programs = peer_programs(*PEERS, "mne-icalabel", "onnxruntime", "python-picard")
    arguments = [part for case in cases for part in (case.file, case.mains)]
    cost_of(programs / "python", "-m", "benchmarks.peer_cleaners", peer, *arguments)
    for case in cases:
        with np.load(case.file.with_suffix(f".{peer}.npz")) as saved:
            yield Output(saved["data"], saved["kept"], float(saved["seconds"]))


def highpassed(data: FloatArray, rate: int) -> FloatArray:
    return np.asarray(mne.filter.filter_data(data.astype(float), rate, 1, None, verbose="error"))


def rereferenced(data: FloatArray) -> FloatArray:
    return np.asarray(data - data.mean(axis=0))


def in_blocks(data: FloatArray, rate: int, mains: int | None = None) -> FloatArray:
    """(rows, blocks, frequencies): the cosine transform in `BAND`, or around the line noise."""
    blocks = fft.dct(data.reshape(len(data), -1, BLOCK_SECONDS * rate), norm="ortho")
    hertz = np.arange(blocks.shape[2]) / (2 * BLOCK_SECONDS)
    if mains:
        return np.asarray(blocks[..., (hertz > BAND[1]) & ((hertz + 0.5) % mains <= 1)])
    return np.asarray(blocks[..., (hertz >= BAND[0]) & (hertz <= BAND[1])])


def energy(data: FloatArray) -> float:
    return float(np.sum(np.square(data)))


def regression(targets: FloatArray, predictors: FloatArray, ridge: float) -> FloatArray:
    """Weights, (targets, predictors). `ridge` is relative to the predictors' mean energy."""
    gram = predictors @ predictors.T
    penalty = (ridge * gram.diagonal().mean() + 1e-9) * np.eye(len(gram))
    return np.linalg.solve(gram + penalty, predictors @ targets.T).T


def fields_left(error: FloatArray, courses: FloatArray, brain: FloatArray) -> FloatArray:
    """(blocks, channels, courses): the field with which each course is still in the error.

    One fit serves the whole recording, and a second, in each block, follows a repair that
    changes with time. The brain is a predictor too, lest its distortion pass for an artifact.
    """
    predictors = np.concatenate([courses, brain])
    steady = regression(error.reshape(len(error), -1), predictors.reshape(len(predictors), -1), 0)
    blocks = zip(error.swapaxes(0, 1), predictors.swapaxes(0, 1), strict=True)
    changes = [regression(part - steady @ known, known, RIDGE) for part, known in blocks]
    return np.asarray(steady + np.array(changes))[..., : len(courses)]


def planted_parts(case: Planted) -> tuple[FloatArray, FloatArray, list[str]]:
    """Every source's field (of unit length, as a column), high-passed course and kind."""
    sources = case.scene.sources
    fields = rereferenced(np.column_stack([source.map for source in sources.values()]))
    lengths = np.linalg.norm(fields, axis=0)
    courses = np.array([source.course for source in sources.values()]) * lengths[:, None]
    kinds = [name.split()[0] for name in sources]
    return fields / lengths, highpassed(courses, case.scene.rate), kinds


def hum_left(case: Planted, data: FloatArray, error: FloatArray) -> float:
    """The lesser of the two energies: a cleaner may keep the brain there, or notch it out."""
    return min(energy(in_blocks(part, case.scene.rate, case.mains)) for part in (data, error))


def score(case: Planted, output: Output) -> Score:
    rate, kept = case.scene.rate, output.kept
    brain = rereferenced(highpassed(case.brain, rate))
    data = rereferenced(output.data) * kept
    fields, courses, kinds = planted_parts(case)
    error, kept_courses = in_blocks(data - brain * kept, rate), in_blocks(courses * kept, rate)
    remaining = fields_left(error, kept_courses, in_blocks(brain * kept, rate))
    planted, left = {}, {}
    for kind in KINDS:
        is_kind = np.array(kinds) == kind
        part = np.einsum("bcs,sbf->cbf", remaining[..., is_kind], kept_courses[is_kind])
        error -= part
        mains = case.mains if kind == "hum" else None
        planted[kind] = energy(in_blocks(fields[:, is_kind] @ courses[is_kind], rate, mains))
        left[kind] = hum_left(case, data, data - brain * kept) if mains else energy(part)
    planted["all"], left["all"] = sum(planted.values()), sum(left.values())
    shares = {k: left[k] / planted[k] / kept.mean() if kept.any() else 1.0 for k in planted}
    whole = energy(in_blocks(brain * (kept | ~case.disturbed), rate))
    discarded = energy(in_blocks(brain * (~kept & ~case.disturbed), rate))
    return Score(shares, energy(error) / whole, discarded / whole, 1 - kept.mean(), output.seconds)


def overall(scores: Sequence[Score]) -> Score:
    """Every recording has the same weight, and their times add up."""
    return Score(
        {kind: float(np.mean([s.left[kind] for s in scores])) for kind in scores[0].left},
        float(np.mean([s.distorted for s in scores])),
        float(np.mean([s.discarded for s in scores])),
        float(np.mean([s.rejected_time for s in scores])),
        sum(s.seconds for s in scores),
    )


def compared(ours: Score, theirs: Score, peer: str) -> Iterator[Result]:
    work = f"Cleaning real rest, against {peer} with ICLabel: artifact left"
    kinds = [f"{k} {ours.left_db(k):.1f} against {theirs.left_db(k):.1f}" for k in KINDS]
    yield Result(work, ours.left_db(), "dB", round(theirs.left_db(), 2), True, ", ".join(kinds))
    detail = (
        f"distorted {ours.distorted:.1%} against {theirs.distorted:.1%}, "
        f"discarded {ours.discarded:.1%} against {theirs.discarded:.1%}; "
        f"time rejected {ours.rejected_time:.0%} against {theirs.rejected_time:.0%}"
    )
    target = round(100 * theirs.lost, 2)
    yield Result("The same: brain signal lost", 100 * ours.lost, "%", target, True, detail)
    detail = f"{ours.seconds:.1f} s against {theirs.seconds:.1f} s"
    yield Result("The same: speed", theirs.seconds / ours.seconds, "×", 3, detail=detail)


def measure() -> Iterator[Result]:
    if not DATA.is_dir():
        print("Skipped: the benchmark of cleaning needs STILLWAVE_REAL_DATA.", file=sys.stderr)
        return
    with TemporaryDirectory() as name:
        cases = [plant(rest, seed, Path(name)) for seed, rest in enumerate(RESTS)]
        ours = overall(list(map(score, cases, run_stillwave(cases))))
        for peer in PEERS:
            theirs = overall(list(map(score, cases, run_peer(peer, cases))))
            yield from compared(ours, theirs, peer)
