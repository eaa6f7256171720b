"""Real rest, with artifacts of known time course added."""

from dataclasses import dataclass
from pathlib import Path

import mne
import numpy as np

from benchmarks.real_data import DATA
from stillwave.arrays import BoolArray, FloatArray
from stillwave.signals.head import place
from stillwave.simulation.artifacts import irregular_times, pulses
from stillwave.simulation.brain import coloured_noise, frequencies
from stillwave.simulation.head import head_with, unit_peak
from stillwave.simulation.scene import Scene

KINDS = ("blinks", "muscle", "electrode", "movement", "hum")
NEW_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
AMPLIFIER_MICROVOLTS = 0.7
# Degrees from the vertex and from the nose: both temples, the forehead and the neck.
MUSCLES = ((92, 80), (92, -80), (85, -30), (105, 150))


@dataclass(frozen=True)
class Rest:
    """An electrode is to be loose for `loose_share` of it, and `gain` scales all artifacts."""

    file: str
    seconds: int
    mains: int
    loose_share: float
    gain: float = 1


# Of eegmat, people with few transients of their own. All have their eyes closed.
# The EEG of eegmmidb is three to five times as large.
RESTS = (
    Rest("eegmat/Subject08_1.edf", 180, 50, 1),
    Rest("eegmat/Subject24_1.edf", 180, 50, 0.2),
    Rest("eegmat/Subject26_1.edf", 180, 50, 0.6),
    Rest("eegmat/Subject30_1.edf", 180, 50, 1),
    Rest("eegmmidb/S001R02.edf", 60, 60, 1, gain=3),
    Rest("eegmmidb/S002R02.edf", 60, 60, 0.2, gain=3),
)


@dataclass(frozen=True)
class Planted:
    """`scene.data` is `brain` plus the sources, whose names begin with their kind.

    `disturbed` marks the samples of a blink, a muscle burst or a movement.
    """

    scene: Scene
    brain: FloatArray
    disturbed: BoolArray
    mains: int
    file: Path


def plant(rest: Rest, seed: int, folder: Path) -> Planted:
    scene = read_rest(rest, seed)
    brain = scene.data.copy()
    blinking = add_blinks(scene, microvolts=120 * rest.gain)
    tensing = add_muscles(scene, burst_microvolts=35 * rest.gain)
    moving = add_movement(scene, microvolts=80 * rest.gain)
    add_loose_electrode(scene, rest.loose_share, microvolts=40 * rest.gain)
    add_hum(scene, rest.mains, microvolts=8 * rest.gain)
    file = folder / f"{Path(rest.file).stem}_raw.fif"
    scene.write(file)
    return Planted(scene, brain, blinking | tensing | moving, rest.mains, file)


def read_rest(rest: Rest, seed: int) -> Scene:
    """With an amplifier's white noise, since eegmat was low-pass filtered and has none left."""
    raw = mne.io.read_raw_edf(DATA / rest.file, exclude=["EEG A2-A1", "ECG ECG"], verbose="error")
    labels = [label.removeprefix("EEG ").strip(".").upper() for label in raw.ch_names]
    names = [NEW_NAMES.get(label, label).replace("Z", "z").replace("FP", "Fp") for label in labels]
    rate, rng = round(raw.info["sfreq"]), np.random.default_rng(seed)
    scene = Scene(head_with(names), rate, {"rest": rest.seconds}, rng)
    scene.data += raw.get_data(stop=rest.seconds * rate, units="uV")
    scene.data += AMPLIFIER_MICROVOLTS * rng.standard_normal(scene.data.shape)
    return scene


def episodes(scene: Scene, starts: FloatArray, shortest: float, longest: float) -> FloatArray:
    """An envelope with a smooth bump from each start, of random length and a height near 1."""
    envelope = np.zeros(len(scene.times))
    for start in starts:
        progress = (scene.times - start) / scene.rng.uniform(shortest, longest)
        inside = (progress > 0) & (progress < 1)
        envelope[inside] += scene.rng.uniform(0.6, 1.4) * np.sin(np.pi * progress[inside])
    return envelope


def add_blinks(scene: Scene, microvolts: float) -> BoolArray:
    eyes = [0.85 * place(112, side) for side in (-22, 22)]
    field = unit_peak(np.sum([scene.head.outside_map(eye, place(50, 0)) for eye in eyes], axis=0))
    time, course = np.arange(0, 0.8, 1 / scene.rate), np.zeros(len(scene.times))
    for start in irregular_times(scene, 1.5, 9):
        shape = unit_peak(time**3 * np.exp(-time / scene.rng.uniform(0.025, 0.045)))
        course += pulses(scene, np.array([start]), shape, scene.rng.uniform(0.6, 1.4, 1))
    scene.add("blinks", field, microvolts * course)
    return course > 0.02


def add_muscles(scene: Scene, burst_microvolts: float, tonic: float = 0.2) -> BoolArray:
    """Each muscle has its own noise. All tense together, and two never quite relax."""
    hertz = frequencies(scene)
    spectrum = hertz**2 / np.hypot(hertz**2, 25**2) / (1 + (hertz / 120) ** 2)
    bursts = episodes(scene, irregular_times(scene, 10, 30), 0.5, 2.5)
    levels = scene.rng.permutation([tonic, tonic, 0, 0])
    for number, (angles, level) in enumerate(zip(MUSCLES, levels, strict=True)):
        site = place(*angles + scene.rng.uniform(-8, 8, 2))
        envelope = burst_microvolts * scene.rng.uniform(0.6, 1.2) * (level + bursts)
        field = scene.head.outside_map(0.8 * site, site)
        scene.add(f"muscle {number}", field, envelope * coloured_noise(scene, spectrum))
    return bursts > 0


def add_movement(scene: Scene, microvolts: float) -> BoolArray:
    """About once a minute. Each has two fields of its own: a gradient, plus electrode shifts."""
    count = 1 + round(scene.times[-1] / 90)
    slot = scene.times[-1] / count
    spectrum = 1 / (1 + (frequencies(scene) / 2.5) ** 2)
    moving = np.zeros(len(scene.times), bool)
    for number in range(count):
        envelope = episodes(scene, number * slot + scene.rng.uniform(2, slot - 6, 1), 1.5, 4)
        for part in "ab":
            field = scene.head.positions @ scene.rng.standard_normal(3)
            field += 0.5 * scene.rng.standard_normal(len(field))
            course = microvolts * envelope * coloured_noise(scene, spectrum)
            scene.add(f"movement {number}{part}", field / field.std(), course)
        moving |= envelope > 0
    return moving


def add_loose_electrode(scene: Scene, share: float, microvolts: float) -> None:
    """Drifting noise and pops on one electrode, for the last `share` of the time."""
    noise = coloured_noise(scene, (1 + frequencies(scene) ** 2) ** -0.4)
    times = irregular_times(scene, 1, 8)
    decay = np.exp(-np.arange(0, 2, 1 / scene.rate) / 0.3)
    pops = pulses(scene, times, decay, 4 * scene.rng.standard_normal(len(times)))
    loose = scene.times >= (1 - share) * scene.times[-1]
    field = np.eye(len(scene.data))[scene.rng.integers(len(scene.data))]
    scene.add("electrode", field, microvolts * loose * (noise + pops))


def add_hum(scene: Scene, mains: int, microvolts: float) -> None:
    """Its frequency and size wander, and each electrode has its own size and phase."""
    slow = 1 / (1 + (frequencies(scene) / 0.03) ** 4)
    phase = 2 * np.pi * np.cumsum(mains + 0.02 * coloured_noise(scene, slow)) / scene.rate
    size = microvolts * (1 + 0.1 * coloured_noise(scene, slow))
    for harmonic, gain in ((1, 1), (2, 0.1), (3, 0.3)):
        if harmonic * mains < scene.rate / 2:
            field = scene.rng.lognormal(0, 0.6, len(scene.data))
            shifts = scene.rng.normal(0, 0.4, len(scene.data))
            for wave in (np.cos, np.sin):
                course = gain * size * wave(harmonic * phase)
                scene.add(f"hum {harmonic} {wave.__name__}", field * wave(shifts), course)
