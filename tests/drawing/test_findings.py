import re
from types import SimpleNamespace

import numpy as np
import pytest

from stillwave.drawing.findings import apa_p, finding

TEST = {"estimate": -2.41, "ci_low": -3.98, "ci_high": -0.84, "n": 18, "p": 0.005}
TEST |= {"mean_first": 19.04, "sd_first": 3.12, "mean_second": 21.45, "sd_second": 3.4}
TEST |= {"statistic": -3.238, "df": 17, "df_error": np.nan, "role": "primary"}
TEST |= {"note": np.nan, "interference": np.nan}
TEST |= {"effect_size": -0.763, "effect_ci_low": -1.281, "effect_ci_high": -0.227}
TEST |= {"bayes_factor": 0.412, "detectable_effect": 0.7007}


def sentence(**changes):
    return finding(SimpleNamespace(**TEST | changes), "posterior alpha", "dB", "sums", "rest")


def test_a_significant_difference_is_told_as_a_journal_prints_it():
    assert sentence(p_adjusted=0.01) == (
        "Posterior alpha was lower in sums (M = 19.0 dB, SD = 3.1) than in rest (M = 21.4 dB, "
        "SD = 3.4): difference −2.4 dB, 95% CI [−4.0, −0.8], t(17) = −3.24, p = .005 "
        "(Holm-adjusted p = .010), dz = −0.76, 95% CI [−1.28, −0.23], 18 participants."
    )


def test_the_adjusted_p_decides_the_wording_and_a_null_result_has_its_support():
    assert "not significantly after correction" in sentence(p_adjusted=0.06)
    assert re.search(
        r"did not differ significantly.*BF10 = 0\.41.*80% power to detect dz = 0\.70",
        sentence(p=0.06, p_adjusted=0.12),
    )


def test_a_wide_interval_does_not_round_the_means_away():
    text = sentence(p_adjusted=0.01, ci_low=-43, ci_high=47, sd_first=0.52)
    assert "(M = 19.04 dB, SD = 0.52)" in text
    assert "difference −2.4 dB, 95% CI [−43.0, 47.0]" in text


def test_an_untested_difference_gives_the_reason():
    assert sentence(p=np.nan, n=1, note="Not tested: few. Excluded: 02.").endswith(
        "2.4 dB lower in sums than in rest (1 participant). Not tested: few."
    )


@pytest.mark.parametrize(
    ("p", "text"),
    [(0.0009, "p < .001"), (0.04996, "p = .0499"), (0.0502, "p = .050"), (1, "p > .999")],
)
def test_rounding_never_carries_p_over_the_level(p, text):
    assert apa_p(p) == text
