"""A study in which most participants have one electrode, from its files to the report."""

import pytest

from stillwave.results.tables import read_table
from support import background, scene_rows, snakemake, write_study


@pytest.mark.snakemake
def test_single_channels_are_tested_and_reported_beside_a_full_cap(tmp_path):
    rows = []
    for seed, cap in enumerate([["Oz"], ["Oz"], "biosemi16"]):
        scene = background(cap, seed=seed, rest=12, meditation=12)
        rows += scene_rows(scene, tmp_path / f"{seed}.edf", subject=f"s{seed}")
    config = {"contrasts": [["meditation", "rest"]], "methods": ["spectra", "fourier_ica"]}
    results = write_study(tmp_path / "study", rows, **config) / "results"
    snakemake(results.parent)
    status = read_table(results / "status.tsv").query("subject == 's0'").set_index("step")["status"]
    assert status.to_dict() == {"clean": "ok", "spectra": "ok", "fourier_ica": "skipped"}
    features = read_table(results / "features.tsv").query("feature == 'alpha_area'")
    assert features["value"].notna().sum() == 6
    assert "With one electrode" in (results / "sub-s0/report.html").read_text("utf-8")
    assert (results / "report.html").exists()
