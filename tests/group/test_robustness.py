import pytest

from stillwave.group.design import Design
from stillwave.group.robustness import robustness_tests
from stillwave.results.features import FEATURE_COLUMNS
from stillwave.results.status import Status
from stillwave.results.tables import write_table


def test_a_method_that_skipped_everyone_does_not_stop_the_others(tmp_path):
    for number in range(4):
        for method, status in {"ran": "ok", "idle": "skipped"}.items():
            (folder := tmp_path / f"sub-{number}" / method).mkdir(parents=True)
            Status(status).save(folder / "status.json")
            rows = {"condition": ["a", "b"], "feature": "f", "value": [number, 0], "unit": "1"}
            write_table(folder / "features.tsv", rows, FEATURE_COLUMNS)
    design = Design(
        subjects=list("0123"),
        conditions=["a", "b"],
        contrasts=[("a", "b")],
        groups={},
        scores={},
        primary={"ran": ["f"], "idle": ["f"]},
        pairs={},
        permutations=99,
        seed=0,
        simulated=False,
    )
    tests = robustness_tests(tmp_path, {}, design).query("test == 'paired_t'")
    assert list(tests["n"]) == [4, 0]
    assert tests["estimate"].iloc[0] == pytest.approx(1.5)
