"""Real rest in two halves, of which the second gets a confounding change or a planted effect."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from scipy import signal

from benchmarks.planted_artifacts import MUSCLES
from benchmarks.real_data import DATA
from benchmarks.studies import clean
from stillwave.arrays import ComplexArray, FloatArray
from stillwave.recording.clean_eeg import CleanEEG, load_clean_eeg
from stillwave.recording.session import Stretch
from stillwave.signals.head import place
from stillwave.signals.stft import decibels
from stillwave.simulation.brain import coloured_noise, frequencies, rhythm
from stillwave.simulation.head import Head
from stillwave.simulation.humming import LEFT_TEMPLE, wave_times, wave_train
from stillwave.simulation.scene import Scene
from stillwave.study.declaration import ALPHA_LEVEL, HIGH_LEVEL

RATE, SECONDS, DOSE = 250, 80, 3.0
PEOPLE = range(0, 36, 2)
BANDS = {ALPHA_LEVEL: (8, 13), HIGH_LEVEL: (30, 45)}
BACK, FRONT = (80, 180), (50, 0)
Halves = tuple[FloatArray, FloatArray]


@dataclass(frozen=True)
class Person:
    """`scene` gives the head, the times of one half and the random numbers."""

    eeg: CleanEEG
    halves: Halves
    scene: Scene

    def field(self, angles: tuple[float, float]) -> FloatArray:
        """Average-referenced, and of length 1."""
        values = self.scene.head.radial_map(*angles)
        return np.asarray((values - values.mean()) / np.linalg.norm(values - values.mean()))

    def wave(self, field: ComplexArray, hertz: float = 10, width: float = 0.6) -> FloatArray:
        return np.outer(field, rhythm(self.scene, hertz, width)).real

    def raised(self, half: int, added: FloatArray, name: str, dose: float) -> FloatArray:
        """With so much added as would raise the mean level of both halves by `dose` dB."""
        added = added - added.mean(axis=0)
        usual = np.mean([band_power(data, name) for data in self.halves])
        gain = np.sqrt((10 ** (dose / 10) - 1) * usual / band_power(added, name))
        return np.asarray(self.halves[half] + gain * added)

    def with_alpha(self, first: FloatArray, second: FloatArray, dose: float) -> Halves:
        return self.raised(0, first, ALPHA_LEVEL, dose), self.raised(1, second, ALPHA_LEVEL, dose)

    def joined(self, halves: Halves) -> CleanEEG:
        border, data = halves[0].shape[1], np.hstack(halves, dtype=np.float32)
        spans = {"plain": (0, border), "changed": (border, data.shape[1])}
        stretches = [Stretch(name, *span, "rest", span[0] / RATE) for name, span in spans.items()]
        return replace(self.eeg, data=data, rate=RATE, stretches=stretches, recorded=stretches)


def band_power(data: FloatArray, name: str) -> float:
    hertz, density = signal.welch(data, RATE, nperseg=RATE)
    low, high = BANDS[name]
    return float(np.trapezoid(density.mean(axis=0)[(hertz >= low) & (hertz <= high)]))


def level(data: FloatArray, name: str) -> float:
    return float(decibels(np.array(band_power(data, name))))


@cache
def clean_rest(number: int) -> CleanEEG:
    with TemporaryDirectory() as name:
        clean(Path(name), DATA / f"eegmat/Subject{number:02}_1.edf", ica={"algorithm": None})
        return load_clean_eeg(Path(name) / "clean")


def person(number: int) -> Person:
    """Every other person's halves are swapped, so that drift is no effect."""
    eeg = clean_rest(number)
    data = np.hstack([eeg.data[:, s.start : s.stop] for s in eeg.stretches])
    data = signal.resample_poly(data, RATE, round(eeg.rate), axis=1)
    halves = data[:, : SECONDS * RATE], data[:, -SECONDS * RATE :]
    head, rng = Head(eeg.channels, eeg.positions), np.random.default_rng(number)
    swap = number // 2 % 2
    return Person(eeg, (halves[swap], halves[1 - swap]), Scene(head, RATE, {"half": SECONDS}, rng))


def standing_alpha(participant: Person, dose: float) -> Halves:
    return participant.halves[0], participant.raised(
        1, participant.wave(participant.field(BACK)), ALPHA_LEVEL, dose
    )


def muscle_noise(participant: Person, dose: float) -> Halves:
    hertz, sites = frequencies(participant.scene), [place(*angles) for angles in MUSCLES]
    fields = np.array([participant.scene.head.outside_map(0.8 * site, site) for site in sites])
    courses = [
        coloured_noise(participant.scene, hertz**2 / np.hypot(hertz**2, 25**2)) for _ in sites
    ]
    return participant.halves[0], participant.raised(1, fields.T @ courses, HIGH_LEVEL, dose)


def sensor_noise(participant: Person, dose: float) -> Halves:
    noise = participant.scene.rng.standard_normal(participant.halves[1].shape)
    return participant.halves[0], participant.raised(1, noise, HIGH_LEVEL, dose)


def higher_gain(participant: Person, dose: float) -> Halves:
    return participant.halves[0], participant.halves[1] * 10 ** (dose / 20)


def no_change(participant: Person, dose: float) -> Halves:
    return participant.halves


def half_the_length(participant: Person, dose: float) -> Halves:
    return participant.halves[0], participant.halves[1][:, : SECONDS * RATE // 2]


def travel(participant: Person, dose: float) -> Halves:
    """Against as much standing alpha, at the same two places."""
    back, front = participant.field(BACK), participant.field((20, 0))
    return participant.with_alpha(
        participant.wave(back + front), participant.wave(back - 1j * front), dose
    )


def further_forward(participant: Person, dose: float) -> Halves:
    return participant.with_alpha(
        participant.wave(participant.field(BACK)), participant.wave(participant.field(FRONT)), dose
    )


def longer_dwelling(participant: Person, dose: float) -> Halves:
    """One rhythm moves between left and right every 0.25 s, or every second."""

    def moving(seconds: float) -> FloatArray:
        left = participant.scene.times // seconds % 2 == 0
        fields = np.where(
            left, participant.field((75, -120))[:, None], participant.field((75, 120))[:, None]
        )
        return np.asarray(fields * rhythm(participant.scene, 10).real)

    return participant.with_alpha(moving(0.25), moving(1), dose)


def _three_rhythms(participant: Person, hertz: float, width: float) -> FloatArray:
    """A mode needs two dimensions, so each rhythm rotates between two places."""
    pairs = [(BACK, FRONT), ((60, 90), (60, -90)), ((0, 0), (70, 135))]
    return np.sum(
        [
            participant.wave(participant.field(a) + 1j * participant.field(b), hertz, width)
            for a, b in pairs
        ],
        0,
    )


def less_damping(participant: Person, dose: float) -> Halves:
    return participant.with_alpha(
        _three_rhythms(participant, 10.5, 3), _three_rhythms(participant, 10.5, 0.5), dose
    )


def faster_rhythms(participant: Person, dose: float) -> Halves:
    return participant.with_alpha(
        _three_rhythms(participant, 9, 0.5), _three_rhythms(participant, 12, 0.5), dose
    )


def usual_map(participant: Person, dose: float) -> Halves:
    """Alpha with the field of microstate C, against as much with a field like none of the four."""
    x, y, _ = participant.eeg.positions.T
    return participant.with_alpha(participant.wave(x * y), participant.wave(y), dose)


def gamma_trains(participant: Person, dose: float) -> Halves:
    """Waves of 70 µV, 15 a second, for a quarter of the time."""
    starts = np.arange(1, SECONDS - 3, 10)
    times = wave_times(np.c_[starts, starts + 2.5], 15, participant.scene.rng)
    course = wave_train(times, np.full(len(times), 70.0), 0.045, RATE, SECONDS * RATE)
    field = participant.field(LEFT_TEMPLE)
    return participant.halves[0], participant.halves[1] + np.outer(field / field.max(), course)


Change = Callable[[Person, float], Halves]
DOSED: list[Change] = [standing_alpha, muscle_noise, sensor_noise, higher_gain]
# Each with the features that are meant for it.
EFFECTS: dict[Change, list[str]] = {
    travel: ["alpha_delayed_excess", "alpha_wpli"],
    further_forward: ["alpha_forwardness"],
    longer_dwelling: ["relative_duration"],
    less_damping: ["alpha_damping", "lempel_ziv"],
    faster_rhythms: ["frequency_median"],
    usual_map: ["explained_variance"],
    gamma_trains: ["excess_rate"],
}
