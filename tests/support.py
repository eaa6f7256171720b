"""Small studies for tests: made in memory, cleaned in this process, or run through Snakemake."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import mne
import numpy as np
import pytest
import yaml

from stillwave.cleaning.applying.subject import clean_subject
from stillwave.cleaning.flagging.subject import prepare_subject
from stillwave.cleaning.ica.subject import fit_subject
from stillwave.cli.run import with_our_logger
from stillwave.cli.warm_start import warm_start
from stillwave.methods import declared
from stillwave.recording.clean_eeg import CleanEEG, load_clean_eeg
from stillwave.recording.session import Stretch
from stillwave.results.step import Messages, Step
from stillwave.results.tables import read_table
from stillwave.simulation.brain import add_background
from stillwave.simulation.head import head_with
from stillwave.simulation.scene import Scene
from stillwave.study.config import merge, read_config
from stillwave.study.recordings import Row, in_order
from stillwave.study.settings.cleaning import CleanSettings
from stillwave.study.settings.reading import ReadingSettings

ROOT = Path(__file__).parents[1]
HAS_DATA = bool(os.environ.get("STILLWAVE_REAL_DATA"))
DATA = Path(os.environ["STILLWAVE_REAL_DATA"]).resolve() if HAS_DATA else ROOT / "no real data"
DEFAULTS = read_config(ROOT / "config.yaml")
needs_data = pytest.mark.skipif(not HAS_DATA, reason="STILLWAVE_REAL_DATA is not set")


class NoWarnings(Messages):
    def warn(self, text):
        pytest.fail(text)


def method_settings(name, **changes):
    return declared(name).settings(**merge(DEFAULTS[name], changes))


def background(cap="biosemi32", rate=256, seed=0, **seconds):
    """A scene with only the 1/f background. `seconds` are the conditions' lengths."""
    scene = Scene(head_with(cap), rate, seconds or {"rest": 60}, np.random.default_rng(seed))
    add_background(scene)
    return scene


def as_clean(scene):
    """The scene as a method sees it, average-referenced, without any cleaning."""
    stretches = [
        Stretch(name, round(start * scene.rate), round(stop * scene.rate), "scene", start, "press")
        for name in scene.conditions
        for start, stop in [scene.span(name)]
    ]
    data, head = scene.data - scene.data.mean(axis=0), scene.head
    return CleanEEG(
        data,
        scene.rate,
        head.channels,
        head.positions,
        len(data) - 1,
        stretches,
        stretches,
        scene.events,
    )


def scene_rows(scene, path, subject="01"):
    """Write the scene, and return its rows of the sheet."""
    scene.write(path)
    return [
        Row(subject=subject, condition=name, file=str(path), start=start, stop=stop)
        for name in scene.conditions
        for start, stop in [scene.span(name)]
    ]


def eegmat_rows(number):
    return [
        Row(
            subject=f"{number:02}",
            condition=name,
            file=f"{DATA}/eegmat/Subject{number:02}_{run}.edf",
        )
        for run, name in ((1, "rest"), (2, "arithmetic"))
    ]


def mumtaz_rows(name):
    return [
        Row(subject=name, condition=condition, file=f"{DATA}/mumtaz/{name}{state}.edf")
        for state, condition in (("EO", "open"), ("EC", "closed"))
    ]


def eegmmidb_rows(number):
    return [
        Row(subject=f"{number}", condition=name, file=f"{DATA}/eegmmidb/S00{number}R0{run}.edf")
        for run, name in ((1, "open"), (2, "closed"))
    ]


@dataclass
class Cleaned:
    folder: Path
    messages: list
    warned: str

    @property
    def eeg(self):
        return load_clean_eeg(self.folder)

    def table(self, name):
        return read_table(self.folder / f"{name}.tsv")

    @property
    def bad_channels(self):
        return set(self.table("channels").query("status == 'bad'")["name"])

    def raw(self, condition):
        """As a user would take it from the cleaned FIF, with MNE alone."""
        raw = mne.io.read_raw_fif(self.folder / "ses-1_clean_raw.fif", verbose="error").pick("eeg")
        (annotation,) = (a for a in raw.annotations if a["description"] == f"condition/{condition}")
        last = min(
            annotation["onset"] + annotation["duration"] - 1 / raw.info["sfreq"], raw.times[-1]
        )
        return raw.crop(annotation["onset"], last).load_data(verbose="error").set_annotations(None)

    def quality(self, measure):
        """By condition."""
        rows = self.table("quality").set_index("condition")
        return rows.loc[rows["measure"] == measure, "value"].to_dict()


def reading(**changes):
    return ReadingSettings(**merge({k: DEFAULTS[k] for k in ReadingSettings.model_fields}, changes))


def clean(folder, rows, how=None, decisions=(), **changes):
    """All three cleaning steps, with `changes` to the block `clean`."""
    settings = CleanSettings(**merge(DEFAULTS["clean"], changes))
    steps = [Step(folder / name, 0, decisions) for name in ("prepare", "artifact_ica", "clean")]
    for step in steps:
        step.folder.mkdir(parents=True)
    prepare_subject(in_order(rows), settings, how or reading(), steps[0])
    fit_subject(steps[0].folder, settings.ica, steps[1])
    clean_subject(steps[0].folder, steps[1].folder, settings, steps[2])
    messages = [text for step in steps for text in step.notes + step.warnings]
    return Cleaned(steps[2].folder, messages, " ".join(text for s in steps for text in s.warnings))


def offered(subject_folder):
    """The decision that a click on each component of the first session makes."""
    from stillwave.report.subject.review_desk import component_choices

    with np.load(subject_folder / "clean/ses-1_overview.npz") as overview:
        components = read_table(subject_folder / "clean/components.tsv")
        return [choice.decision for choice in component_choices(overview, components, [])]


def feature_values(folder):
    """A method's features of one subject, as {(condition, feature): value}."""
    return (
        read_table(folder / "features.tsv").set_index(["condition", "feature"])["value"].to_dict()
    )


def write_study(folder, rows, **config):
    folder.mkdir(parents=True, exist_ok=True)
    columns = ["subject", "session", "condition", "file", "start", "stop", "events", "audio"]
    lines = [columns] + [
        ["" if getattr(row, column) is None else str(getattr(row, column)) for column in columns]
        for row in rows
    ]
    text = "".join("\t".join(line) + "\n" for line in lines)
    (folder / "recordings.tsv").write_text(text, encoding="utf-8")
    (folder / "config.yaml").write_text(yaml.safe_dump({"recordings": "recordings.tsv"} | config))
    return folder


def snakemake(study, *arguments, succeeds=True):
    """Run the workflow on a study, and return all that it printed. Its jobs start warm."""
    command = [sys.executable, "-m", "snakemake", *arguments, "--cores", "2", "--directory", study]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with warm_start(with_our_logger()) as variables:
        done = subprocess.run(command, cwd=ROOT, env=variables, **pipes)
    assert (done.returncode == 0) == succeeds, done.stdout[-6000:]
    return done.stdout
