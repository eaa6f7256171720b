import pandas as pd
import pytest

from deploying import new_study
from stillwave.results.tables import read_table
from support import snakemake


@pytest.fixture(scope="session")
def same_as_local(tmp_path_factory):
    """Checks that a way of running the small study gave the features of a plain local run."""
    local = new_study(tmp_path_factory.mktemp("local"))
    snakemake(local, "results/features.tsv")

    def check(study, only=None):
        actual, expected = (read_table(s / "results/features.tsv") for s in (study, local))
        assert expected["method"].nunique() == 6
        if only:
            expected = expected[expected["method"] == only].reset_index(drop=True)
        pd.testing.assert_frame_equal(actual, expected)

    return check
