"""In every format, any stretch comes back at its true time and on its true electrode."""

from dataclasses import dataclass

import numpy as np
import pytest

import recording_writers as write
from stillwave.cleaning.flagging.assembly import assemble_session
from stillwave.recording.source import open_source
from stillwave.results.step import Step
from stillwave.study.recordings import Row
from stillwave.study.settings.cleaning import CleanSettings
from support import DEFAULTS, reading

SITES = ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"]
MUSE = ["TP9", "AF7", "AF8", "TP10"]
STORED_SECONDS = 48


def truth(electrode, times):
    """A chirp of its own for each electrode, so that no other time or place looks the same."""
    index = [*SITES, *MUSE, "ECG"].index(electrode)
    return 50 * np.sin(2 * np.pi * ((4 + 0.37 * index) * times + 0.02 * times**2))


@dataclass
class Take:
    """`slots` number the saved samples on the clock."""

    labels: list
    rate: int
    slots: np.ndarray
    stamps: np.ndarray

    @property
    def times(self):
        return self.slots / self.rate

    @property
    def data(self):
        return np.array([truth(label, self.times) for label in self.labels])

    @property
    def mark(self):
        """The row of the event, after every pause."""
        return len(self.slots) * 9 // 10


def take(rng, labels, rates, pauses=(), packet=0, longest=40):
    """With `packet`, packets are lost, and stamps come late by up to 8 ms."""
    rate = int(rng.choice(rates))
    skipped = np.zeros(STORED_SECONDS * rate, int)
    for stored, seconds in pauses:
        skipped[round(stored * rate)] += round(seconds * rate)
    delays = np.zeros(len(skipped))
    if packet:
        at = packet * rng.choice(
            np.arange(200, len(skipped) * 0.8, 300) // packet, 6, replace=False
        )
        sizes = [1, 1, 1, 1, *rng.integers(0.2 * rate / packet + 1, longest * rate / packet, 2)]
        skipped[at.astype(int)] += packet * np.array(sizes)
        delays = rng.uniform(0, 0.008, len(skipped) // packet + 1).repeat(packet)[: len(skipped)]
    slots = np.arange(len(skipped)) + skipped.cumsum()
    return Take(list(labels), rate, slots, 1.7e9 + slots / rate + delays)


def random_pauses(rng):
    return [(int(at), round(rng.uniform(0.3, 90) * 4) / 4) for at in (rng.integers(2, 8) * 2, 30)]


def edf(path, rng):
    record, pauses = float(rng.choice([0.25, 0.5, 1, 2])), random_pauses(rng)
    made = take(rng, rng.permutation(SITES), [128, 200, 256, 500, 1024], pauses)
    fast = int(rng.choice([64, 100, 512, 2000]))
    fast_times = np.arange(STORED_SECONDS * fast) / fast
    fast_times = fast_times + sum(seconds * (fast_times >= at) for at, seconds in pauses)
    others, events = [("ECG", truth("ECG", fast_times), fast)], [(made.times[made.mark], "7")]
    by_record = [(at / record, seconds) for at, seconds in pauses]
    write.edf(path, made.labels, made.data, made.rate, record, others, by_record, events)
    return made, {}


def brainvision(path, rng):
    made = take(rng, rng.permutation(SITES), [200, 500, 1000], pauses := random_pauses(rng))
    write.brainvision(
        path, made.labels, made.data, made.rate, pauses, [(made.mark / made.rate, "7")]
    )
    return made, {}


def unbroken(path, rng):
    made = take(rng, rng.permutation(SITES), [128, 250, 1000])
    write.with_mne(path, made.labels, made.data, made.rate, [(made.times[made.mark], "7")])
    return made, {}


def xdf(path, rng):
    made = take(rng, rng.permutation(SITES), [250, 256, 500], packet=12)
    events = [(1.7e9 + made.times[made.mark] + 0.004, "7")]
    write.xdf(path, made.labels, made.data, made.rate, made.stamps, events)
    return made, {}


def muselsl(path, rng):
    made = take(rng, rng.permutation(MUSE), [220, 256], packet=12)
    stamps = made.stamps * rng.choice([1, 1000])
    write.muselsl(path, made.labels, made.data, stamps, [(made.mark, 7)], rng.random() < 0.5)
    return made, {}


def mind_monitor(path, rng):
    made = take(rng, MUSE, [220, 256], packet=12)
    write.mind_monitor(path, made.labels, made.data, made.stamps, [(made.mark, "/Marker/7")])
    return made, {}


def openbci(path, rng):
    made = take(rng, rng.permutation(SITES), [125, 250], packet=1)
    write.openbci(path, made.data, made.rate, made.slots, made.stamps, [(made.mark, 7)])
    return made, {"channels": {"names": {f"EXG Channel {i}": n for i, n in enumerate(made.labels)}}}


def brainflow(path, rng):
    if rng.random() < 0.5:
        made = take(rng, SITES, [250], packet=1)
        write.brainflow(path, made.data, 24, made.slots % 256, made.stamps, [(made.mark, 7)])
        return made, {"board": "CYTON_BOARD"}
    made = take(rng, MUSE, [256], packet=12)
    write.brainflow(path, made.data, 8, made.slots // 12, made.stamps, [(made.mark, 7)])
    return made, {"board": "38"}


def emotiv(path, rng):
    older = rng.random() < 0.5  # Without stamps, a loss must be shorter than the counter's cycle.
    made = take(rng, rng.permutation(SITES), [128, 256], packet=1, longest=0.9 if older else 40)
    events = [(made.mark, 7)]
    write.emotiv(path, made.labels, made.data, made.rate, made.slots, made.stamps, events, 0, older)
    return made, {}


FORMATS = [(edf, "a.edf"), (edf, "a.BDF"), (brainvision, "a.vhdr"), (xdf, "a.XDF")]
FORMATS += [(unbroken, "a.set"), (unbroken, "a_raw.fif"), (muselsl, "a.CSV")]
FORMATS += [(mind_monitor, "a.csv"), (openbci, "a.txt"), (brainflow, "a.csv"), (emotiv, "a.csv")]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("writer", "name"), FORMATS, ids=[f"{w.__name__}-{n}" for w, n in FORMATS])
def test_any_stretch_comes_back_at_its_time_on_its_electrode(tmp_path, writer, name, seed):
    rng = np.random.default_rng([seed, len(name), *name.encode(), len(writer.__name__)])
    made, stated = writer(tmp_path / name, rng)
    start, stop = made.times[[rng.integers(len(made.slots) // 3), -rng.integers(2, made.rate)]]
    row = Row(subject="1", condition="x", file=str(tmp_path / name), start=start, stop=stop)
    step = Step(tmp_path)
    source = open_source([row], reading(**stated), step)
    assert source.rate == made.rate
    rate = min(made.rate, rng.choice([160, 512]))
    settings = CleanSettings(**DEFAULTS["clean"])
    session = assemble_session("1", [source], rate, settings, None, step).session

    stretches = session.timeline.stretches
    asked = ((made.times >= start) & (made.times < stop)).sum() / made.rate
    assert sum(s.stop - s.start for s in stretches) / rate == pytest.approx(asked, abs=1.6)
    for stretch in stretches:
        times = stretch.file_seconds + np.arange(stretch.stop - stretch.start) / rate
        assert start - 1 / rate <= times[0] < times[-1] <= stop
        for electrode, samples in zip(
            [*session.channels, *session.auxiliary], session.data, strict=True
        ):
            # A sample too early or late would be over 10 µV off. The median spares the bridges.
            error = np.abs(samples[stretch.start : stretch.stop] - truth(electrode, times))
            assert np.median(error) < (1.5 if len(times) > 3 * rate else 5), (electrode, stretch)
    (event,) = session.timeline.events
    home = next(s for s in stretches if s.start <= event.time * rate < s.stop)
    on_the_clock = home.file_seconds + event.time - home.start / rate
    assert on_the_clock == pytest.approx(made.times[made.mark], abs=1.01 / made.rate)
