"""The studies of ../shared/cases in which the first release misread a spectrum."""

from pathlib import Path

import numpy as np
import pytest

from stillwave.methods.spectra.analysis import analyse
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from support import clean, feature_values, method_settings, snakemake


@pytest.fixture
def analysed(build):
    """By subject: the features, and the warnings."""

    def analysed(name, **changes):
        study, found = build(name), {}
        for subject, rows in study.rows.items():
            eeg = clean(Path(subject), rows, study.settings, ica={"algorithm": None}).eeg
            step = Step(Path(subject))
            analyse(eeg, method_settings("spectra", **changes), step)
            found[subject] = feature_values(step.folder), " ".join(step.warnings)
        return found

    return analysed


def fit(values):
    return values["rest", "aperiodic_exponent"], values["rest", "alpha_above_aperiodic"]


def test_filtered_before(analysed):
    plain, low_passed, high_passed = (
        next(found for subject, found in results.items() if subject.startswith(name))
        for results in [analysed("filtered_before")]
        for name in ("plain", "lp20", "hp4")
    )
    assert (fit(plain[0]), plain[1]) == (pytest.approx((0.99, 7.4), abs=0.06), "")
    for (values, warnings), gone in ((low_passed, "gamma_power"), (high_passed, "delta_power")):
        assert fit(values)[0] == pytest.approx(0.99, abs=0.3)
        assert fit(values)[1] == pytest.approx(7.4, abs=1)
        assert "fitted only within that" in warnings
        assert np.isnan(values["rest", gone])


def test_a_band_that_was_filtered_away_in_everyone_still_gives_a_report(build):
    build("filtered_before")
    Path("config.yaml").write_text(
        "recordings: two.tsv\nmethods: [spectra]\nclean: {lowpass: 20, ica: {algorithm: null}}"
    )
    rows = [
        "subject condition file start stop",
        "1 rest plain_raw.fif 0 30",
        "1 sit plain_raw.fif 30 60",
    ]
    Path("two.tsv").write_text("\n".join(rows).replace(" ", "\t"))
    snakemake(Path.cwd())
    features = read_table(Path("results/features.tsv")).set_index("feature")["value"]
    assert (features["gamma_power"].count(), features["theta_power"].count()) == (0, 2)


def test_fit_across_the_notch(analysed):
    for values, _ in analysed("fit_across_the_notch", aperiodic_band=[2, 70]).values():
        assert fit(values)[0] == pytest.approx(1.03, abs=0.03)
        assert fit(values)[1] == pytest.approx(0, abs=0.15)


def test_railway_notch(analysed):
    ((values, _),) = analysed("railway_notch").values()
    assert fit(values)[0] == pytest.approx(0.99, abs=0.05)
    assert (fit(values)[1], values["rest", "beta_power"]) == pytest.approx((7.4, 11.2), abs=0.3)


def test_no_alpha_peak(analysed):
    ((values, _),) = analysed("no_alpha_peak").values()
    assert np.isnan(values["rest", "alpha_frequency"])


def test_short_third_condition(analysed):
    results = analysed("short_third_condition")
    (two, _), (three, warnings) = results["two"], results["three"]
    assert {key: three[key] for key in two} == pytest.approx(two, abs=0.01, nan_ok=True)
    assert three["rest", "alpha_frequency"] == pytest.approx(10.27, abs=0.02)
    assert '"bell" is shorter' in warnings
