from dataclasses import replace

import mne
import numpy as np
import pytest
from benchmarks.nuisances import BACK, person
from mne_connectivity import spectral_connectivity_epochs

from stillwave.drawing.view import View
from stillwave.errors import NotApplicable
from stillwave.methods.connectivity.analysis import analyse
from stillwave.methods.connectivity.pages import subject_parts
from stillwave.recording.session import Stretch
from stillwave.recording.subject import Subject
from stillwave.results.tables import read_table
from stillwave.simulation.brain import rhythm
from support import as_clean, background, feature_values, method_settings, needs_data


def measured(eeg, step, **settings):
    analyse(Subject(eeg), method_settings("connectivity", **settings), step)
    return feature_values(step.folder)


@needs_data
def test_it_agrees_with_mne_connectivity_on_the_cleaned_fif(unbroken, step):
    # 30.75 s hold 30 epochs on each of the four grids.
    raw = unbroken.raw("arithmetic")
    grids = [
        mne.make_fixed_length_epochs(raw.copy().crop(shift), 1, preload=True)[:30]
        for shift in (0, 0.25, 0.5, 0.75)
    ]
    (whole,) = (s for s in unbroken.eeg.stretches if s.condition == "arithmetic")
    first = [replace(whole, stop=whole.start + round(30.75 * unbroken.eeg.rate))]
    features = measured(
        replace(unbroken.eeg, stretches=first, recorded=first), step, piece_epochs=30
    )
    pairs = read_table(step.folder / "matrix.tsv").query("condition == 'arithmetic'")
    rows, columns = ([raw.ch_names.index(n) for n in pairs[end]] for end in ("other", "channel"))
    maps = read_table(step.folder / "channel_features.tsv").query("condition == 'arithmetic'")
    for name, method in (("wpli", "wpli2_debiased"), ("imaginary_coherence", "imcoh")):
        options = {"method": method, "mode": "fourier", "fmin": 8, "fmax": 12.5, "faverage": True}
        by_grid = [spectral_connectivity_epochs(e, **options).get_data("dense") for e in grids]
        by_hand = np.mean(np.abs(by_grid) if method == "imcoh" else by_grid, axis=0)
        by_hand = np.tril(by_hand[..., 0], -1)
        np.testing.assert_allclose(pairs[f"alpha_{name}"], by_hand[rows, columns], atol=1e-5)
        assert features["arithmetic", f"alpha_{name}"] == pytest.approx(
            by_hand[rows, columns].mean()
        )
        by_channel = maps[maps["feature"] == f"alpha_{name}"]["value"]
        np.testing.assert_allclose(by_channel, (by_hand + by_hand.T).sum(axis=0) / 18, atol=1e-5)


@needs_data
@pytest.mark.parametrize("number", [0, 2])
def test_in_real_rest_a_travelling_wave_raises_alpha_wpli_and_a_standing_one_does_not(number, step):
    participant = person(number)
    rises = []
    back, top = participant.field(BACK), participant.field((20, 0))
    for field in (back - 1j * top, back + top):
        halves = (
            participant.halves[0],
            participant.raised(0, participant.wave(field), "alpha_level", 6),
        )
        features = measured(participant.joined(halves), step)
        rises.append(features["changed", "alpha_wpli"] - features["plain", "alpha_wpli"])
    print(rises)
    assert rises[0] > 0.1
    assert rises[1] < 0.01


def test_without_coupling_the_wpli_is_zero_and_a_lag_is_found_in_its_pair_and_band(step):
    scene = background("biosemi16", rest=60)
    data, wave = scene.rng.standard_normal(scene.data.shape), 5 * rhythm(scene, 6, width=1)
    data[[3, 9]] += [wave.real, wave.imag]
    eeg = replace(as_clean(scene), data=data)
    assert measured(eeg, step, bands={"slow": [5, 7]})["rest", "beta_wpli"] == pytest.approx(
        0, abs=0.005
    )
    pairs = read_table(step.folder / "matrix.tsv").set_index(["channel", "other"])["slow_wpli"]
    assert pairs[pairs > 0.5].index.tolist() == [(eeg.channels[3], eeg.channels[9])]


def test_coupling_between_the_epochs_of_one_grid_counts_as_much_as_within_them(step):
    scene = background("biosemi16", rest=41)
    noise, values = scene.rng.standard_normal(scene.data.shape), []
    for centre in (0, 0.25, 0.5, 0.75):
        bursts = np.cos(np.pi * (scene.times - centre)) ** 8 * np.exp(20j * np.pi * scene.times)
        data = noise + np.real(np.outer(np.exp(1j * np.arange(16)), bursts))
        values.append(measured(replace(as_clean(scene), data=data), step)["rest", "alpha_wpli"])
    assert min(values) > 0.1
    assert np.ptp(values) < 0.1 * np.mean(values)


def test_short_stretches_pool_their_epochs_and_too_few_are_told_of(step):
    stretches = [Stretch("rest", n * 1024, n * 1024 + 800, "a", 4 * n) for n in range(8)]
    stretches.append(Stretch("probe", 9000, 10000, "a", 35))
    eeg = replace(as_clean(background("biosemi16")), stretches=stretches, recorded=stretches)
    assert {condition for condition, _ in measured(eeg, step)} == {"rest"}
    assert '"probe" was excluded' in step.warnings[0]
    with pytest.raises(NotApplicable, match=r"Lower connectivity\.piece_epochs"):
        measured(eeg, step, piece_epochs=30)


def test_a_band_that_is_not_held_and_the_reference_electrode_have_no_value(step):
    eeg = as_clean(background("biosemi16", rate=128, rest=12))
    features = measured(replace(eeg, data=eeg.data - eeg.data[0]), step, bands={"fast": [60, 90]})
    assert {f for (_, f), value in features.items() if np.isnan(value)} == {
        "fast_wpli",
        "fast_imaginary_coherence",
    }
    assert '"fast"' in step.warnings[0]
    by_channel = read_table(step.folder / "channel_features.tsv").query("feature == 'alpha_wpli'")
    assert by_channel["value"].isna().tolist() == [True] + 15 * [False]


def test_an_added_band_is_listed_with_its_edges_and_drawn(step):
    measured(as_clean(background("biosemi16", rest=12)), step, bands={"slow": [5, 7]})
    bands = read_table(step.folder / "bands.tsv").set_index("band")
    assert bands.loc["slow"].tolist() == [5, 7]
    pictures = subject_parts(step.folder, View(["rest"], []))
    titles = {axes.get_title() for picture in pictures for axes in picture.figure.axes}
    assert {"slow", "Alpha, 8–13 Hz"} <= titles
