from pathlib import Path

import mne
import numpy as np
import pytest

from bids_studies import filled_study
from browsing import check_every_page
from stillwave.errors import StudyError
from stillwave.planning.checked_study import load_study
from stillwave.recording.source import open_source
from stillwave.results.step import Messages
from stillwave.results.tables import read_table
from support import ROOT, NoWarnings, background, clean, needs_data, snakemake


def listing(folder):
    return {path: path.stat().st_mtime_ns for path in (folder, *folder.rglob("*"))}


@pytest.fixture
def small(tmp_path, monkeypatch):
    """Two runs of one task, with sidecars at the root and one beside a file."""
    monkeypatch.chdir(tmp_path)
    folder = Path("bids/sub-01/eeg")
    folder.mkdir(parents=True)
    scene = background("biosemi16", 128, rest=20)
    raw = scene.to_raw().rename_channels({n: f"Ch{i}" for i, n in enumerate(scene.head.channels)})
    for run in ("01", "02"):
        raw.export(folder / f"sub-01_task-sit_run-{run}_eeg.vhdr", verbose="error")
    lines = [
        f"{n}\t{'EOG' if n == 'Fp1' else 'EEG'}\tuV\t{'bad' if n == 'Oz' else 'good'}"
        for n in scene.head.channels
    ]
    Path("bids/task-sit_channels.tsv").write_text("\n".join(["name\ttype\tunits\tstatus", *lines]))
    Path("bids/task-sit_events.tsv").write_text("onset\tduration\ttrial_type\n2\t12\tcalm\n")
    events_table = "onset\tduration\ttrial_type\n5\tn/a\tcalm\n9\tn/a\tbell\n"
    (folder / "sub-01_task-sit_run-02_events.tsv").write_text(events_table)

    def load(text=""):
        Path("config.yaml").write_text(f"recordings: bids\n{text}")
        return load_study(ROOT, {})

    return load


def test_sidecars_are_inherited_and_the_nearest_wins(small, tmp_path):
    study = small("conditions: {calm: {event: calm}}")
    before = listing(Path("bids"))
    cleaned = clean(tmp_path / "out", study.rows["01"], ica={"algorithm": None})
    assert cleaned.table("stretches")[["start", "stop"]].to_numpy().tolist() == [[2, 14], [5, 9]]
    assert cleaned.table("channels").set_index("name").loc["Fp1", "type"] == "eog"
    assert cleaned.bad_channels == {"Oz"}
    assert listing(Path("bids")) == before


def test_each_task_is_a_condition_unless_the_config_selects(small):
    assert [row.condition for row in small().rows["01"]] == ["sit", "sit"]
    assert [row.file[-15:] for row in small("conditions: {late: {run: 2}}").rows["01"]] == [
        "run-02_eeg.vhdr"
    ]


@pytest.mark.parametrize(
    ("conditions", "message"),
    [("{a: {task: sitt}}", 'mean "sit"'), ("{a: {tasks: sit}}", 'mean "task"')],
)
def test_a_wrong_condition_is_refused(small, conditions, message):
    with pytest.raises(StudyError, match=message):
        small(f"conditions: {conditions}")


def test_positions_come_from_the_electrodes_sidecar(small):
    Path("bids/task-sit_channels.tsv").unlink()
    places = mne.channels.make_standard_montage("biosemi16").get_positions()["ch_pos"].values()
    lines = [f"Ch{i}\t{x}\t{y}\t{z}" for i, (x, y, z) in enumerate(places)]
    Path("bids/sub-01/eeg/sub-01_space-CapTrak_electrodes.tsv").write_text(
        "\n".join(["name\tx\ty\tz", *lines])
    )
    system = '{"EEGCoordinateSystem": "CapTrak", "EEGCoordinateUnits": "m"}'
    Path("bids/sub-01/eeg/sub-01_space-CapTrak_coordsystem.json").write_text(system)
    study = small()
    cap = open_source(study.rows["01"][:1], study.settings, NoWarnings()).cap
    np.testing.assert_allclose(list(cap.places.values()), np.array(list(places)) / 0.095, atol=0.01)


@needs_data
@pytest.mark.parametrize(
    ("name", "seconds", "electrodes", "group", "first_spans"),
    [
        ("ds001787", 130, 64, "expert", {"meditation": (41.39, 71.39)}),
        ("ds002691", 100, 32, None, {"relax": (34.39, 38.61), "concentrate": (45.07, 60.3)}),
        ("ds003969", 3, 64, "htr", {"meditation": (0, 3)}),
    ],
)
def test_the_shipped_configs_find_the_real_conditions(
    tmp_path, monkeypatch, name, seconds, electrodes, group, first_spans
):
    monkeypatch.chdir(filled_study(tmp_path, name, seconds, subjects=["001"]))
    study = load_study(ROOT, {})
    assert study.participants["001"].get("group") == group
    rows = [row for row in study.rows["001"] if row.file == study.rows["001"][0].file]
    source = open_source(rows, study.settings, messages := Messages())
    # The simulated signal is shorter than the real one, which the events are for.
    assert [text for text in messages.warnings if "outside the EEG's time" not in text] == []
    assert sum(channel.type == "eeg" for channel in source.channels) == electrodes
    for condition, span in first_spans.items():
        first_span = next(
            first_span for row, first_span in source.spans if row.condition == condition
        )
        assert first_span == pytest.approx(span, abs=0.5)


@needs_data
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "seconds"), [("ds001787", 260), ("ds002691", 260), ("ds003969", 20)]
)
@pytest.mark.snakemake
def test_the_real_studies_run_to_a_report(tmp_path, name, seconds):
    snakemake(filled_study(tmp_path, name, seconds), "--config", "methods=[spectra]")
    assert (read_table(tmp_path / "results/status.tsv")["status"] == "ok").all()
    assert len(check_every_page(tmp_path / "results/report.html")) == 1 + 3 + 2  # With the tables.
    if name != "ds001787":
        assert read_table(tmp_path / "results/tests.tsv")["estimate"][0] == pytest.approx(
            6, abs=1.5
        )


def test_a_session_without_the_events_costs_the_other_nothing(small, tmp_path):
    rows = small("conditions: {ringing: {event: bell}}").rows["01"]
    rows = [row.model_copy(update={"session": str(index)}) for index, row in enumerate(rows)]
    cleaned = clean(tmp_path / "out", rows, ica={"algorithm": None})
    assert list(cleaned.table("stretches")["session"]) == ["1"]
    assert any('has no event for "ringing"' in text for text in cleaned.messages)
