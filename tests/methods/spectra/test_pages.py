from types import SimpleNamespace

import pandas as pd
import pytest

from stillwave.drawing.view import View
from stillwave.methods.spectra import pages
from support import method_settings

BANDS = {"alpha_power": "Alpha, 8–13 Hz", "slow_power": "slow power"}


@pytest.mark.parametrize(
    ("decibels", "expected"),
    [(True, [BANDS]), (False, [{feature: title} for feature, title in BANDS.items()])],
)
def test_bands_are_mapped_together_only_in_decibels(decibels, expected, monkeypatch):
    monkeypatch.setattr(pages, "contrast_pictures", lambda maps, titles, what, view: [titles])
    spectrum = {"subject": "1", "condition": "rest", "frequency": [8, 9], "density": [1, 2]}
    results = SimpleNamespace(
        stacked=lambda name: pd.DataFrame(spectrum),
        groups={"1": "expert"},
        maps=pd.DataFrame({"feature": [*BANDS, "aperiodic_offset", "normalised_alpha"]}),
        settings=method_settings("spectra", decibels=decibels),
    )
    psd, *maps = pages.study_parts(results, View(["rest"], []))
    assert (psd.name, set(psd.data["group"])) == ("posterior PSD", {"expert"})
    assert maps[:-3] == expected
