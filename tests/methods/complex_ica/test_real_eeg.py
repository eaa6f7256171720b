"""Real recordings: the EEGLAB tutorial's trials, and the paper's claim about independence."""

import mne
import numpy as np
import pandas as pd
import pytest
from picard import amari_distance, picard
from picard.densities import Tanh

from stillwave.methods.complex_ica.algorithm import complex_ica
from stillwave.methods.complex_ica.analysis import analyse
from stillwave.recording.subject import Subject
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.study.recordings import Row
from support import DATA, clean, eegmat_rows, method_settings, needs_data

pytestmark = needs_data
MEASURES = ["coherence", "amplitude_correlation"]


def analysed(folder, rows, cleaning=None, **changes):
    eeg = clean(folder, rows, **cleaning or {}).eeg
    analyse(Subject(eeg), method_settings("complex_ica", **changes), Step(folder))
    return folder


def tutorial(name, events="square"):
    return [Row(subject="1", condition="task", file=f"{DATA}/eeglab/{name}.set", events=events)]


@pytest.mark.parametrize("solver", ["lbfgs", "natural_gradient"])
def test_on_recorded_eeg_the_rule_is_picards_infomax(solver):
    raw = mne.io.read_raw(DATA / "eeglab/eeglab_data.set", preload=True, verbose="error")
    raw.pick(["FPz", "F3", "F4", "Cz", "T7", "T8", "Pz", "Oz"]).filter(1, None, verbose="error")
    eeg = raw.get_data(units="uV")[:, ::3]
    eeg -= eeg.mean(axis=1, keepdims=True)
    sphering, rotation, _ = picard(
        eeg, fun=Tanh({"alpha": 0.5}), ortho=False, extended=False, random_state=0
    )
    fit = complex_ica(eeg, solver=solver, tolerance=1e-7, max_steps=5000)
    assert fit.converged and amari_distance(rotation @ sphering, fit.mixing) < 1e-9


def test_the_epoched_file_gives_the_trials_of_the_continuous_one(tmp_path):
    cases = [
        tutorial("eeglab_data"),
        tutorial("eeglab_data_epochs_ica"),
        tutorial("eeglab_data_epochs_ica", events=None),
    ]
    untouched = {"ica": {"algorithm": None}, "artifacts": {"remove": []}}
    folders = [
        analysed(tmp_path / str(i), rows, untouched, band=[4, 6]) for i, rows in enumerate(cases)
    ]
    times = [read_table(folder / "trials.tsv")["response_time"] for folder in folders]
    assert (len(times[0]), times[0].count()) == (80, 74)
    for epoched, folder in zip(times[1:], folders[1:], strict=True):
        np.testing.assert_allclose(epoched, times[0], atol=1 / 128)
        courses = read_table(folder / "event_related.tsv")
        peak = courses.loc[courses["itc"].idxmax()]
        assert peak["itc"] > 0.7 and 0.25 < peak["time"] < 0.5


@pytest.mark.slow
def test_complex_maps_leave_less_coherence_in_alpha_than_real_ones(tmp_path):
    """With `-s`, this prints the table of the manual."""
    studies = {name: [tutorial(name)] for name in ("eeglab_data", "eeglab_data_epochs_ica")}
    numbers = sorted(int(path.name[7:9]) for path in (DATA / "eegmat").glob("Subject*_1.edf"))
    studies["eegmat"] = [eegmat_rows(number) for number in numbers]
    for name, subjects in studies.items():
        folders = [analysed(tmp_path / name / str(i), rows) for i, rows in enumerate(subjects)]
        fits = pd.concat({i: read_table(f / "fits.tsv") for i, f in enumerate(folders)})
        fits = fits.rename_axis(["subject", "row"]).query("frequency > 0")
        assert fits["converged"].all()
        for bands, band_fits in {"alpha": fits.query("frequency == 10.24"), "all": fits}.items():
            means = band_fits.groupby(["variant", "subject"])[MEASURES].mean()
            wins = (means.loc["complex"] < means.loc["real_map"]).sum()
            print(name, bands, means.groupby("variant").mean().round(3), wins, sep="\n")
            if bands == "alpha":
                assert wins["coherence"] > len(subjects) / 2
