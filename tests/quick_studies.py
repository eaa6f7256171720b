"""Small studies of `spectra` alone, on rest with planted alpha, that run without Snakemake."""

from functools import cache
from pathlib import Path
from types import SimpleNamespace

import mne
import numpy as np

from stillwave.cleaning.applying.subject import clean_subject
from stillwave.cleaning.flagging.subject import prepare_subject
from stillwave.cleaning.ica.subject import fit_subject
from stillwave.cli.closing import closing_lines
from stillwave.errors import NotApplicable, UnusableData
from stillwave.group.design import Design
from stillwave.group.robustness import ROBUSTNESS_COLUMNS, robustness_tests
from stillwave.group.segments import Segmenting
from stillwave.group.stage import write_group_tables
from stillwave.methods import measure_of
from stillwave.methods.spectra.analysis import analyse
from stillwave.planning.current_steps import note_current
from stillwave.planning.plan import Plan
from stillwave.recording.clean_eeg import load_clean_eeg
from stillwave.recording.subject import Subject
from stillwave.report.study.page import write_report
from stillwave.report.study_facts import StudyFacts
from stillwave.report.texts.methods import methods_section
from stillwave.results.status import Status
from stillwave.results.step import Step
from stillwave.results.tables import write_table
from support import DATA, ROOT, background

RATE, SECONDS = 125, 160
QUICK = {"methods": ["spectra"], "clean": {"ica": {"algorithm": None}}}


@cache
def simulated_rest(number):
    """The electrodes' names, and their microvolts."""
    scene = background("biosemi16", RATE, number, rest=SECONDS)
    return scene.head.channels, scene.data.astype(float)


@cache
def real_rest(number):
    raw = mne.io.read_raw_edf(DATA / f"eegmat/Subject{2 * number:02}_1.edf", verbose="error")
    raw = raw.pick(raw.ch_names[:19]).load_data(verbose="error").resample(RATE, verbose="error")
    return [name.removeprefix("EEG ") for name in raw.ch_names], raw.get_data() * 1e6


def write_rest(rest, path, number, start, stop, decibels=lambda seconds: 0 * seconds):
    """Part of a person's rest, with its alpha raised."""
    names, data = rest(number)
    data = data[:, start * RATE : stop * RATE]
    alpha = mne.filter.filter_data(
        data, RATE, 6.5, 13.5, l_trans_bandwidth=1, h_trans_bandwidth=1, verbose="error"
    )
    data = data + alpha * (10 ** (decibels(np.arange(data.shape[1]) / RATE) / 20) - 1)
    raw = mne.io.RawArray(data * 1e-6, mne.create_info(names, RATE, "eeg"), verbose="error")
    raw.save(path, verbose="error")
    return str(path)


def _analyse_subject(plan, subject, folder):
    settings, wildcards = plan.study.settings, SimpleNamespace(subject=subject)
    rows, separately = plan.study.rows[subject], plan.separately(wildcards)
    prepared, fitted, cleaned = (folder / name for name in ("prepare", "artifact_ica", "clean"))
    works = {
        prepared: lambda step: prepare_subject(
            rows, settings.clean, settings, step, separately=separately
        ),
        fitted: lambda step: fit_subject(prepared, settings.clean.ica, step),
        cleaned: lambda step: clean_subject(
            prepared, fitted, settings.clean, step, separately=separately
        ),
        folder / "spectra": lambda step: analyse(
            Subject(load_clean_eeg(cleaned)), settings.spectra, step
        ),
    }
    status = Status("ok")
    for place, work in works.items():
        place.mkdir(parents=True)
        step = Step(place, decisions=plan.study.decisions.get(subject, []))
        status = _outcome(work, step) if status.ok else Status("skipped", status.reason)
        status.save(place / "status.json")


def _outcome(work, step):
    try:
        work(step)
    except NotApplicable as problem:
        return Status("skipped", str(problem))
    except UnusableData as problem:
        return Status("failed", str(problem))
    return Status("ok", warnings=step.warnings, decisions=step.applied, lost=step.lost)


def in_this_process(*targets):
    """What the rules do with `spectra` alone, but for the subjects' pages."""
    plan, results = Plan(ROOT, {}), Path("results")
    settings, design = plan.study.settings, Design(**plan.design(None))
    for subject in plan.subjects:
        _analyse_subject(plan, subject, results / f"sub-{subject}")
    measures = {"spectra": measure_of("spectra", plan.config["spectra"])}
    segmenting = Segmenting(settings.segments, plan.study.ratings, measures)
    write_group_tables(results, design, segmenting, strict=False)
    checks = [results / f"{target}.tsv" for target in targets]
    for path in checks:
        tests = robustness_tests(results, {"same": {"spectra": ""}}, design)
        write_table(path, tests, ROBUSTNESS_COLUMNS)
    facts = StudyFacts(**plan.study_facts(None))
    (results / "methods.md").write_text(methods_section(results, plan.config, design, facts, {}))
    write_report(results, design, facts, plan.config, checks, plan.study.warnings)
    for step in ("test_group", "write_report"):
        note_current(results / f"steps/{step}/status.json")
    return closing_lines(results)


def halves(subject, session, file, seconds):
    about = {"subject": subject, "session": session, "file": file}
    return [
        about | {"condition": name, "start": half * seconds, "stop": (half + 1) * seconds}
        for half, name in enumerate(["rest", "meditation"])
    ]
