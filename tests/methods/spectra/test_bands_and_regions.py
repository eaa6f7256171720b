from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from stillwave.errors import StudyError
from stillwave.group.confounds import without_own_bands
from stillwave.group.design import Design
from stillwave.methods import declared
from stillwave.methods.bands import CLASSIC_BANDS
from stillwave.methods.spectra.analysis import analyse
from stillwave.planning.plan import Plan
from stillwave.recording.session import Stretch
from stillwave.recording.subject import Subject
from stillwave.results.tables import read_table
from stillwave.signals.filters import Notch, band_kernel, filter_stretch
from stillwave.signals.head import place
from stillwave.simulation.brain import coloured_noise, frequencies, rhythm
from support import ROOT, as_clean, background, feature_values, method_settings, needs_data

MUSE = ["TP9", "AF7", "AF8", "TP10"]


def measured(eeg, step, **settings):
    analyse(Subject(eeg), method_settings("spectra", **settings), step)
    return feature_values(step.folder)


def tone(scene, hertz, amplitude):
    return amplitude * np.sin(2 * np.pi * hertz * scene.times)


@needs_data
def test_power_relative_power_and_asymmetry_equal_scipys_on_the_cleaned_fif(unbroken, step):
    custom = {"bands": {"slow": [5, 7]}, "regions": {"midline": ["fz", "Cz"]}}
    values = measured(unbroken.eeg, step, piece_seconds=None, **custom)

    def power(channels, low, high):
        data = 1e6 * unbroken.raw("rest").get_data(channels)
        hertz, density = signal.welch(data, 500, nperseg=1024)
        return density[:, (hertz >= low) & (hertz < high)].sum(axis=1).mean() * hertz[1]

    slow = power(["Fz", "Cz"], 5, 7)
    assert values["rest", "midline_slow_power"] == pytest.approx(10 * np.log10(slow), abs=1e-3)
    relative = slow / power(["Fz", "Cz"], 1, 45)
    assert values["rest", "midline_slow_relative_power"] == pytest.approx(relative, rel=1e-3)
    theta = 10 * np.log10(power(["Fz"], 4, 8))
    assert values["rest", "frontal_midline_theta_power"] == pytest.approx(theta, abs=1e-3)
    asymmetry = np.log(power(["F4"], 8, 13) / power(["F3"], 8, 13))
    assert values["rest", "frontal_alpha_asymmetry"] == pytest.approx(asymmetry, abs=1e-4)
    assert sum(values["rest", f"{b}_relative_power"] for b in CLASSIC_BANDS) == pytest.approx(1)


@pytest.mark.parametrize("cap", ["biosemi16", "biosemi128", "GSN-HydroCel-129"])
def test_a_place_serves_any_cap(cap, step):
    scene = background(cap, rest=20, calm=20)
    near = scene.head.positions @ place(45, 0) > np.cos(np.radians(40))
    scene.data[near] += tone(scene, 6, 100) * (scene.times >= 20)
    eeg = replace(as_clean(scene), data=scene.data)
    regions = {"front": {"around": "FZ", "degrees": 20}, "back": {"around": "Pz"}}
    values = measured(eeg, step, bands={"slow": [5, 7]}, regions=regions)
    assert values["calm", "front_slow_power"] == pytest.approx(10 * np.log10(100**2 / 2), abs=0.1)
    assert values["calm", "back_slow_power"] == pytest.approx(
        values["rest", "back_slow_power"], abs=3
    )
    assert np.isfinite(values["rest", "frontal_alpha_asymmetry"])


@pytest.mark.parametrize("peak", [8.3, 11.6])
def test_a_band_follows_the_participants_peak_and_is_the_same_in_every_condition(peak, step):
    scene = background(rest=60, calm=60)
    scene.add("alpha", scene.head.radial_map(80, 180), 80 * rhythm(scene, peak, width=0.2))
    scene.data[0] += tone(scene, peak + 4, 50) * (scene.times >= 60)
    eeg = replace(as_clean(scene), data=scene.data)
    custom = {"bands": {"above": {"from_peak": [2.5, 5.5]}}, "regions": {"one": eeg.channels[0]}}
    values = measured(eeg, step, **custom)
    assert values["calm", "one_above_power"] == pytest.approx(10 * np.log10(50**2 / 2), abs=0.2)


def test_without_a_peak_such_a_band_has_no_value(step):
    values = measured(as_clean(background()), step, bands={"upper": {"from_peak": [0, 2]}})
    assert np.isnan(values["rest", "upper_power"])
    assert "No alpha peak" in step.warnings[0]


def test_a_band_above_45_hz_is_measured_and_changes_no_other_feature(step):
    scene = background(rate=512)
    scene.data[0] += tone(scene, 80, 20)
    eeg = replace(as_clean(scene), data=scene.data)
    usual = measured(eeg, step)
    values = measured(eeg, step, bands={"fast": [60, 110]}, regions={"one": [eeg.channels[0]]})
    assert values["rest", "one_fast_power"] == pytest.approx(10 * np.log10(20**2 / 2), abs=0.2)
    assert {key: values[key] for key in usual} == pytest.approx(usual, abs=1e-4, nan_ok=True)


@pytest.mark.parametrize(
    ("band", "filters", "reason"),
    [
        ([100, 140], (None, None), "allows frequencies only up to 127 Hz"),
        ([40, 70], (None, 45), "After filtering, the data cover only"),
        ([0.1, 1.1], (1.5, None), "After filtering, the data cover only"),
        ([49, 51], (None, None, [Notch(48, 50, 52)]), "notch"),
    ],
)
def test_a_band_that_is_not_held_gets_a_reason(band, filters, reason, step):
    eeg = as_clean(background())
    eeg = replace(eeg, data=filter_stretch(eeg.data, band_kernel(256, *filters)))
    values = measured(eeg, step, bands={"mine": band})
    assert np.isnan([values["rest", "mine_power"], values["rest", "mine_relative_power"]]).all()
    assert reason in next(text for text in step.warnings if '"mine"' in text)
    assert (
        read_table(step.folder / "channel_features.tsv")
        .dropna()
        .query("feature == 'mine_power'")
        .empty
    )


def test_a_region_without_electrodes_gets_a_reason(step):
    eeg = as_clean(background(MUSE))
    eeg = replace(eeg, data=eeg.data - eeg.data[0])
    regions = {"top": {"around": "Cz"}, "mid": ["Fz"], "ear": ["TP9"], "half": ["AF7", "Fz"]}
    values = measured(eeg, step, regions=regions)
    for name in ("top", "mid", "ear", "frontal_midline"):
        assert np.isnan(values["rest", f"{name}_theta_power"])
    assert np.isnan(values["rest", "frontal_alpha_asymmetry"])
    assert np.isfinite(values["rest", "half_theta_power"])
    warnings = " ".join(step.warnings)
    for words in ("within 25° of Cz", "none of Fz", "TP9 is the reference", "without Fz"):
        assert words in warnings
    assert np.isfinite(measured(eeg, step, asymmetry=MUSE[1:3])["rest", "frontal_alpha_asymmetry"])


def test_asymmetry_is_never_taken_between_electrodes_that_do_not_mirror(step):
    values = measured(as_clean(background(["F3", "FC4", "Cz", "Pz"])), step)
    assert np.isnan(values["rest", "frontal_alpha_asymmetry"])


@pytest.mark.parametrize("cap", ["biosemi32", "biosemi64", "biosemi128", "GSN-HydroCel-129"])
def test_asymmetry_does_not_move_to_another_pair_when_an_electrode_is_bad(cap, step):
    eeg = as_clean(background(cap, rest=10))
    assert np.isfinite(measured(eeg, step)["rest", "frontal_alpha_asymmetry"])
    (note,) = (note for note in step.notes if note.startswith("Alpha asymmetry was computed as"))
    left = note.removesuffix(".").split()[-1]
    values = measured(replace(eeg, interpolated={left}), step)
    assert np.isnan(values["rest", "frontal_alpha_asymmetry"])
    assert f"Alpha asymmetry was not computed, because {left} is a bad channel." in step.notes
    assert step.warnings == []


def test_asymmetry_does_not_move_when_a_small_cap_drops_the_bad_electrode(step):
    eeg = as_clean(background(["AF3", "AF4", "F4", "P3", "P4", "O1", "O2"], rest=10))
    values = measured(replace(eeg, interpolated={"F3"}), step)
    assert np.isnan(values["rest", "frontal_alpha_asymmetry"])
    assert "Alpha asymmetry was not computed, because F3 is a bad channel." in step.notes


def test_a_cap_without_the_named_pair_is_warned_of_the_pair_that_stands_in(step):
    measured(as_clean(background(["AF3", "AF4", "Cz", "Pz"], rest=10)), step)
    assert "Alpha asymmetry was computed as AF4 minus AF3, because" in step.warnings[0]


def test_a_filter_in_only_one_session_is_noticed(step):
    eeg = as_clean(background(rest=60))
    eeg.data[:, 30 * 256 :] = filter_stretch(eeg.data[:, 30 * 256 :], band_kernel(256, None, 22))
    files = [Stretch("rest", 0, 30 * 256, "pre", 0), Stretch("rest", 30 * 256, 60 * 256, "post", 0)]
    values = measured(replace(eeg, stretches=files, recorded=files), step)
    assert np.isnan(values["rest", "gamma_power"])
    assert np.isnan(values["rest", "aperiodic_exponent"])
    assert 'in "post"' in step.warnings[0]


def test_no_value_rests_on_interpolated_electrodes_alone(step):
    eeg = replace(as_clean(background("biosemi16", rest=10)), interpolated={"F4", "Fz"})
    values = measured(eeg, step, regions={"mid": ["Fz", "Cz"]})
    assert np.isnan(values["rest", "frontal_alpha_asymmetry"])
    assert np.isnan(values["rest", "frontal_midline_theta_power"])
    assert np.isfinite(values["rest", "mid_theta_power"])
    assert 'the region "mid" were interpolated: Fz.' in step.warnings[0]


def test_relative_power_needs_the_whole_total_and_a_band_within_it(step):
    eeg = as_clean(background(rest=20))
    assert np.isnan(measured(eeg, step, bands={"wide": [1, 60]})["rest", "wide_relative_power"])
    eeg = replace(eeg, data=filter_stretch(eeg.data, band_kernel(256, 2.8, None)))
    assert np.isnan(measured(eeg, step)["rest", "alpha_relative_power"])
    assert measured(eeg, step, total_band=[4, 45])["rest", "alpha_relative_power"] > 0


def test_a_socket_with_a_10_20_name_is_pointed_out(step):
    measured(as_clean(background("biosemi128", rest=10)), step, regions={"motor": ["C3"]})
    assert "{around: C3}" in step.warnings[0]


def test_the_maps_of_the_background_recover_each_electrodes_own(step):
    scene, exponents = background("biosemi16", rest=120), np.linspace(0.5, 2, 16)
    hertz = np.maximum(frequencies(scene), 1)
    data = np.array([coloured_noise(scene, hertz ** (-exponent / 2)) for exponent in exponents])
    measured(replace(as_clean(scene), data=10 * data), step)
    maps = read_table(step.folder / "channel_features.tsv").set_index("feature")["value"]
    np.testing.assert_allclose(maps["aperiodic_exponent"], exponents, atol=0.12)
    density = signal.welch(10 * data, 256, nperseg=256)[1][:, 20]
    at_20 = maps["aperiodic_offset"].array - 10 * np.log10(20) * maps["aperiodic_exponent"].array
    np.testing.assert_allclose(at_20, 10 * np.log10(density), atol=1.2)


def test_a_studys_own_feature_can_be_primary_and_is_not_controlled_for_itself():
    spectra = {"bands": {"slow": [5, 7], "mu": [9, 11]}, "regions": {"mid": ["Cz"]}}
    primary = {"spectra": ["mid_slow_power", "mid_mu_power", "gamma_power"]}
    config = {"recordings": "simulated", "spectra": spectra, "statistics": {"primary": primary}}
    levels = {"alpha_level": (8, 13), "high_level": (30, 45)}
    design = without_own_bands(Design(**Plan(ROOT, config).design(None)), levels)
    assert design.labels["spectra"]["mid_slow_power"] == "mid slow power"
    assert list(design.controls["spectra"].values()) == [
        ["alpha_level", "high_level"],
        ["high_level"],
        ["alpha_level"],
    ]


def test_every_feature_has_words(step):
    custom = {"bands": {"slow": [5, 7]}, "regions": {"mid": ["Cz"]}}
    values = measured(as_clean(background(rest=10)), step, **custom)
    labels = declared("spectra").given(method_settings("spectra", **custom)).labels
    assert {feature for _, feature in values} == set(labels)


def test_the_two_measures_of_posterior_alpha_power_have_different_labels():
    labels = declared("spectra").given(method_settings("spectra")).labels
    assert labels["alpha_area"] == "posterior alpha power"
    assert labels["posterior_alpha_power"] == "posterior alpha power (8–13 Hz band)"
    assert len(set(labels.values())) == len(labels)


@pytest.mark.parametrize(
    ("block", "words"),
    [
        ({"bands": {"Theta": [5, 7]}}, '"Theta" is built in'),
        ({"bands": {"slow": [7, 5]}}, "a lower and an upper frequency"),
        ({"bands": {"slow": "5-7"}}, "as in [5, 7]"),
        ({"bands": {"slow": [5, 5.2]}}, "should be wider"),
        ({"bands": {"slow": {"from_peak": [-8, 0]}}}, "above 0 Hz"),
        ({"bands": {"slow theta": [5, 7]}}, "a name should start with a letter"),
        ({"bands": {"posterior_alpha": [8, 12]}}, "two features would be"),
        ({"regions": {"posterior": ["Oz"]}}, "is built in"),
        ({"regions": {"mid": []}}, "as in [Fz, Cz]"),
        ({"regions": {"mid": {"around": "forehead"}}}, "around a 10-5 position"),
        ({"asymmetry": ["F4", "F3"]}, "a left electrode and its right homologue"),
    ],
)
def test_a_wrong_band_or_region_is_refused_before_anything_runs(block, words):
    with pytest.raises(StudyError) as refusal:
        Plan(ROOT, {"recordings": "simulated", "spectra": block})
    assert words in str(refusal.value)
