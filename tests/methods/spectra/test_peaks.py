import re

import numpy as np
import pytest

from stillwave.methods.fourier_ica.analysis import analyse as analyse_components
from stillwave.methods.spectra.analysis import analyse
from stillwave.recording.subject import Subject
from stillwave.simulation.brain import rhythm
from support import as_clean, background, feature_values, method_settings


def with_rhythm(frequency):
    scene = background("biosemi16", rest=60)
    scene.add("alpha", scene.head.radial_map(80, 180), 80 * rhythm(scene, frequency, width=0.4))
    return as_clean(scene)


@pytest.mark.parametrize("frequency", [5.9, 6.3, 6.7, 13.4, 14])
def test_a_peak_outside_the_searched_band_gives_no_frequency_but_a_warning(frequency, step):
    analyse(Subject(with_rhythm(frequency)), method_settings("spectra"), step)
    assert np.isnan(feature_values(step.folder)["rest", "alpha_frequency"])
    (warning,) = step.warnings
    named = float(warning.split("peaks at ")[1].split()[0])
    assert named == pytest.approx(frequency, abs=0.25)


@pytest.mark.parametrize("frequency", [7.5, 10, 12.5])
def test_a_peak_inside_the_band_is_placed_between_its_bins_also_at_an_edge(frequency, step):
    analyse(Subject(with_rhythm(frequency)), method_settings("spectra"), step)
    measured = feature_values(step.folder)["rest", "alpha_frequency"]
    assert (measured, step.warnings) == (pytest.approx(frequency, abs=0.12), [])


def test_the_harmonic_of_a_peak_below_the_band_is_warned_of(step):
    scene = background("biosemi16", rest=60)
    wave = rhythm(scene, 6.2, width=0.2)
    scene.add("slow alpha", scene.head.radial_map(80, 180), 80 * (wave + 0.2 * wave**2))
    analyse(Subject(as_clean(scene)), method_settings("spectra"), step)
    (warning,) = step.warnings
    assert re.search(r"peaks at 6\.[1-3] Hz.* 12\.. Hz may be that rhythm's harmonic", warning)


def test_a_wider_band_finds_the_slow_peak(step):
    analyse(Subject(with_rhythm(6.3)), method_settings("spectra", peak_band=[4, 13]), step)
    assert feature_values(step.folder)["rest", "alpha_frequency"] == pytest.approx(6.3, abs=0.12)


def test_a_spectrum_without_a_peak_gets_a_note_and_no_warning(step):
    analyse(Subject(as_clean(background("biosemi16", rest=60))), method_settings("spectra"), step)
    assert step.warnings == []
    assert any("No alpha peak was detected in" in note for note in step.notes)


def test_a_components_peak_below_the_band_is_warned_of_too(step):
    settings = method_settings("fourier_ica", starts=1, alpha_band=[6, 13])
    analyse_components(Subject(with_rhythm(6.6)), settings, step)
    assert np.isnan(feature_values(step.folder)["rest", "alpha_frequency"])
    assert any("the spectrum peaks at 6." in warning for warning in step.warnings)
