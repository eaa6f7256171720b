import pytest
from scipy import stats

from browsing import check_every_page
from stillwave.results.tables import read_table
from support import eegmat_rows, needs_data, snakemake, write_study


@needs_data
@pytest.mark.slow
def test_arithmetic_lowers_posterior_alpha_in_the_real_study(tmp_path):
    rows = [row for number in range(0, 36, 2) for row in eegmat_rows(number)]
    snakemake(write_study(tmp_path, rows, contrasts=[["arithmetic", "rest"]]))
    chosen = "method == 'spectra' and feature == 'alpha_area'"
    features = read_table(tmp_path / "results/features.tsv").query(chosen)
    values = features.pivot(index="subject", columns="condition", values="value")
    test = read_table(tmp_path / "results/tests.tsv").query(chosen).iloc[0]
    assert test["n"] == 18
    assert test["estimate"] == pytest.approx(-2.4, abs=0.4)
    assert test["p"] == pytest.approx(stats.ttest_rel(values["arithmetic"], values["rest"]).pvalue)
    assert len(check_every_page(tmp_path / "results/report.html")) == 19
