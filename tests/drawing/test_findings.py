from types import SimpleNamespace

import numpy as np

from stillwave.drawing.findings import finding

TEST = {"estimate": -2.41, "ci_low": -3.98, "ci_high": -0.84, "n": 18, "p": 0.005}


def sentence(**changes):
    return finding(
        SimpleNamespace(**TEST | changes, test="paired_t"), "posterior alpha", "dB", "sums", "rest"
    )


def test_a_clear_difference_is_told_with_its_direction():
    assert sentence(p_adjusted=0.01) == (
        "Posterior alpha was 2.4 dB lower in sums than in rest "
        "(95% interval −4.0 to −0.84 dB, 18 subjects, corrected p = 0.010)."
    )


def test_the_corrected_p_decides_the_wording():
    assert "does not survive the correction" in sentence(p_adjusted=0.06)
    assert "did not clearly differ" in sentence(p=0.06, p_adjusted=0.12)


def test_an_untested_difference_gives_the_reason():
    assert sentence(p=np.nan, n=1, note="Not tested: few.").endswith(
        "(1 subject). Not tested: few."
    )
