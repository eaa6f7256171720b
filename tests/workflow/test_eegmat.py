"""The tutorial's study, with every method. Run with `-m slow -s` to see the figures."""

import pandas as pd
import pytest
from scipy import stats

from browsing import check_every_page
from stillwave.results.tables import read_table
from support import eegmat_rows, needs_data, snakemake, write_study

pytestmark = [needs_data, pytest.mark.slow, pytest.mark.snakemake]
COUNTS = (10, 12, 17)
PRIMARY = "role == 'primary' and test == 'paired_t'"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    rows = [row for number in range(0, 36, 2) for row in eegmat_rows(number)]
    variants = [{"name": f"of{n}", "set": {"fourier_ica": {"components": n}}} for n in COUNTS]
    study = write_study(
        tmp_path_factory.mktemp("eegmat"),
        rows,
        contrasts=[["arithmetic", "rest"]],
        robustness={"variants": variants},
    )
    snakemake(study, "all", "sham", "robustness")
    return study / "results"


def changes(folder, step, feature):
    """Each subject's own, from rest to arithmetic."""
    tables = {path.parts[-3]: read_table(path) for path in folder.glob(f"*/{step}/features.tsv")}
    values = pd.concat({s: t.set_index(["feature", "condition"]) for s, t in tables.items()})
    of_feature = values["value"].xs(feature, level=1)
    return of_feature.xs("arithmetic", level=1) - of_feature.xs("rest", level=1)


def test_arithmetic_lowers_posterior_alpha(results):
    tests = read_table(results / "tests.tsv")
    test = tests.query("method == 'spectra' and feature == 'alpha_area'").iloc[0]
    assert test["n"] == 18
    assert test["estimate"] == pytest.approx(-2.4, abs=0.4)
    expected = stats.ttest_1samp(changes(results, "spectra", "alpha_area"), 0)
    assert test["p"] == pytest.approx(expected.pvalue)
    assert len(check_every_page(results / "report.html")) == 1 + 18 + 2  # With the tables.


def test_the_blend_hardly_depends_on_the_number_of_components(results):
    folders = [results, *(results / f"variants/of{n}" for n in COUNTS)]
    ranges = {}
    for feature in ("alpha_area", "alpha_blend"):
        table = pd.DataFrame([changes(folder, "fourier_ica", feature) for folder in folders])
        means = table.mean(axis=1)
        ranges[feature] = means.max() - means.min(), (table.max() - table.min()).mean()
        print(feature, means.round(2).tolist(), "range of the mean, mean range:", ranges[feature])
    assert max(ranges["alpha_blend"]) < 0.35


def test_the_sham_contrasts_reject_at_their_level(results):
    sham = read_table(results / "sham.tsv").dropna(subset="rejected_share")
    print(sham.to_string())
    primary = sham.merge(read_table(results / "tests.tsv").query(PRIMARY), on=["method", "feature"])
    assert len(primary) == 7
    assert primary["rejected_share"].between(0.03, 0.07).all()
    assert sham["rejected_share"].max() <= 0.07
