import mne
import numpy as np
import pytest

from stillwave.errors import UnusableData
from stillwave.recording import samples
from stillwave.recording.events import Event, named
from stillwave.recording.formats.contents import Recording
from stillwave.recording.source import open_source
from stillwave.recording.spans import row_spans
from stillwave.results.step import Messages
from stillwave.signals.filters import resample, resampling_ratio
from stillwave.study.recordings import Row
from support import DATA, NoWarnings, background, needs_data, reading


def row(file="x.edf", **cells):
    return Row(subject="1", condition="rest", file=str(file), **cells)


@pytest.mark.parametrize("name", ["a.edf", "a.bdf", "a.vhdr", "a.set", "a_raw.fif"])
def test_every_format_gives_the_same_microvolts_and_events(tmp_path, name):
    scene = background(rest=10)
    scene.events.append(Event(2.5, "press"))
    scene.write(tmp_path / name)
    source = open_source([row(tmp_path / name, start="press", stop=8)], reading(), NoWarnings())
    assert [channel.name for channel in source.channels] == scene.head.channels
    assert source.spans[0][1] == pytest.approx((2.5, 8), abs=0.005)
    read = samples.read_span(source, source.electrodes, 32, (0, 2560), 256)
    data, gaps = read.data, read.gaps
    np.testing.assert_allclose(data, scene.data - scene.data[:, :1], atol=0.02)
    assert gaps == []


@needs_data
@pytest.mark.parametrize("name", ["egi_raw/test_egi.raw", "egi_mff/example_3.mff"])
def test_egi_files_get_their_cap(name):
    source = open_source([row(DATA / "formats" / name)], reading(), NoWarnings())
    assert source.cap.name == "GSN-HydroCel-257"
    assert sum(channel.type == "eeg" for channel in source.channels) >= 256


@pytest.mark.parametrize("rate", [1000, 2048])
def test_reading_in_pieces_equals_resampling_the_whole(tmp_path, monkeypatch, rate):
    data = np.random.default_rng(0).standard_normal((3, 20 * rate))
    raw = mne.io.RawArray(
        data * 1e-6, mne.create_info(["Fz", "Cz", "Pz"], rate, "eeg"), verbose="error"
    )
    raw.save(tmp_path / "a_raw.fif", fmt="double", verbose="error")
    source = open_source([row(tmp_path / "a_raw.fif")], reading(), NoWarnings())
    monkeypatch.setattr(samples, "VALUES_PER_PIECE", 5000)
    in_blocks = samples.read_span(source, source.electrodes, 3, (1001, 9003), 512).data
    whole = resample(data, resampling_ratio(rate, 512))[:, 1001:9003]
    np.testing.assert_allclose(np.diff(in_blocks), np.diff(whole), atol=1e-5)


def test_every_start_event_runs_to_the_next_stop():
    events = [Event(1, "on"), Event(4, "off"), Event(6, "on"), Event(7, "off"), Event(9, "on")]
    recording = Recording("x.edf", [], 10, events, Messages())
    assert row_spans(row(start="on", stop="off"), events, recording) == [(1, 4), (6, 7)]
    assert "no stop after them" in recording.messages.warnings[0]


def test_a_brainvision_marker_answers_to_its_number():
    events = [Event(1, "Stimulus/S 12"), Event(2, "Stimulus/S  1")]
    assert named(events, "1") == named(events, "S 1") == events[1:]


@pytest.mark.parametrize(
    ("cells", "message"),
    [({"start": "begni"}, 'Did you mean "begin"'), ({"start": 50}, "file of 10 s")],
)
def test_a_stretch_that_is_not_there_is_named(cells, message):
    with pytest.raises(UnusableData, match=message):
        row_spans(row(**cells), [Event(1, "begin")], Recording("x.edf", [], 10, [], NoWarnings()))


@pytest.mark.parametrize("suffix", [".edf", ".bdf", ".vhdr", ".set", ".raw", ".fif"])
@pytest.mark.parametrize("content", [b"", b"not a recording" * 99])
def test_an_unreadable_file_is_named(tmp_path, suffix, content):
    (tmp_path / f"broken{suffix}").write_bytes(content)
    with pytest.raises(UnusableData, match=f'broken{suffix}" cannot be read'):
        open_source([row(tmp_path / f"broken{suffix}")], reading(), Messages())
