from types import SimpleNamespace

import pandas as pd
import pytest

from stillwave.drawing.view import View
from stillwave.methods.spectra import pages
from support import method_settings

BANDS = {"alpha_power": "Alpha, 8–13 Hz", "slow_power": "slow power"}


@pytest.mark.parametrize("decibels", [True, False])
def test_the_psd_is_drawn_by_group_and_then_the_maps_of_all_bands(decibels, monkeypatch):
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
    assert maps == [BANDS, pages.APERIODIC, pages.NORMALISED]
