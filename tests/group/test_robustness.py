import pytest

from stillwave.group.design import Design
from stillwave.group.robustness import robustness_tests
from stillwave.results.features import Feature, write_features
from stillwave.results.status import Status


def test_a_method_that_skipped_everyone_does_not_stop_the_others(tmp_path):
    for number in range(4):
        for method, status in {"ran": "ok", "idle": "skipped"}.items():
            (folder := tmp_path / f"sub-{number}" / method).mkdir(parents=True)
            Status(status).save(folder / "status.json")
            write_features(folder, [Feature("a", "f", number, "1"), Feature("b", "f", 0, "1")])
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
