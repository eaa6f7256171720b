import numpy as np
import pytest

from stillwave.signals.rank import covariance, measured_rank
from support import background


@pytest.mark.parametrize("cap", ["biosemi32", "biosemi128"])
def test_lost_dimensions_are_found_under_a_files_rounding(cap):
    data = background(cap, rest=20).data
    assert measured_rank(covariance(data)) == len(data)
    data[3] = data[4:8].mean(axis=0)
    data -= data.mean(axis=0)
    assert measured_rank(covariance(np.round(data / 0.1) * 0.1)) == len(data) - 2


@pytest.mark.parametrize("step", [0.02, 0.1, 1])
@pytest.mark.parametrize("rank", [3, 8, 40])
def test_rounding_is_no_signal(rank, step):
    rng = np.random.default_rng(rank)
    data = rng.standard_normal((64, rank)) @ (5 * rng.standard_normal((rank, 10_000)))
    assert measured_rank(covariance(np.round(data / step) * step), step**2 / 12) == rank


def test_a_large_artifact_does_not_end_the_count():
    data = background(rest=20).data.astype(float)
    data[0] += 5000 * np.random.default_rng(0).standard_normal(data.shape[1])
    assert measured_rank(covariance(data)) == 32
