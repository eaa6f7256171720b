import hashlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stillwave.study.component_maps import fit_name, map_text, parse_map


@given(st.integers(0, 10**6), st.integers(0, 8), st.sampled_from([0, 1j]))
def test_a_fit_keeps_the_name_that_format_version_1_gave_it(seed, count, imaginary):
    rng = np.random.default_rng(seed)
    mixing = rng.normal(size=(19, count)) + imaginary * rng.normal(size=(19, count))
    coarse = np.round(np.abs(mixing) * 100 / np.abs(mixing).max(initial=1e-30)).astype(np.int8)
    assert fit_name(mixing) == "fit-" + hashlib.sha256(coarse.tobytes()).hexdigest()[:8]


def test_a_map_keeps_any_electrodes_name_and_holds_no_delimiter():
    text = map_text(["a b", 'c,;|"d', "é:\t"], [3, 1 + 1j, -1 - 1j])
    assert not set(text) & set('\t,;|"')
    expected = {"a b": 894, 'c,;|"d': 447j, "é:\t": -894 - 447j}
    assert parse_map(text) == expected


@pytest.mark.parametrize("text", ["Fz", "Fz:", "Fz:1 Cz:x", "Fz:nan", "Fz:1e300", "Fz:1:2"])
def test_a_damaged_map_is_refused(text):
    with pytest.raises(ValueError):
        parse_map(text)
