from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from scipy.signal import butter, sosfiltfilt

from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.analysis import analyse
from stillwave.methods.dynamics.analysis.choice import Choice, choose_window
from stillwave.methods.dynamics.analysis.fitting import band_limited, cut, subspace
from stillwave.methods.dynamics.analysis.subsets import HEADSETS, headset_electrodes
from stillwave.methods.dynamics.features import features
from stillwave.recording.session import Stretch
from stillwave.recording.subject import Subject
from stillwave.results.features import WindowValues
from stillwave.results.tables import read_table
from stillwave.simulation.brain import rhythm
from stillwave.simulation.damping import add_damped_oscillators
from stillwave.simulation.head import head_with
from support import as_clean, background, feature_values, method_settings

CONTRASTS = [("meditation", "rest")]
PUBLISHED = {"rate": 512, "dimensions": 32, "pick_share": 0}


def run(eeg, step, contrasts=CONTRASTS, **changes):
    quick = {"subsets": [], "resamples": 10, "permutations": 199, "sweep": {"windows": [0.24]}}
    analyse(Subject(eeg, contrasts=contrasts), method_settings("dynamics", **quick | changes), step)
    return feature_values(step.folder)


def table(step, name):
    return read_table(step.folder / f"{name}.tsv")


def only(eeg, names):
    kept = [eeg.channels.index(name) for name in names]
    data = eeg.data[kept] - eeg.data[kept].mean(axis=0)
    return replace(
        eeg, data=data, channels=names, positions=eeg.positions[kept], rank=len(kept) - 1
    )


@pytest.fixture(scope="module")
def eeg():
    return as_clean(background(rest=30, meditation=30))


@pytest.mark.parametrize(
    ("cap", "rate", "seed"),
    [("biosemi16", 160, 0), ("biosemi32", 500, 1), ("biosemi32", 256, 2), ("biosemi128", 256, 3)],
)
def test_less_damping_is_found_in_the_right_direction(cap, rate, seed, step):
    scene = background(cap, rate, seed, rest=60, meditation=100)
    add_damped_oscillators(scene)
    values = run(as_clean(scene), step)
    assert values["meditation", "magnitude_median"] > values["rest", "magnitude_median"]
    assert values["meditation", "damping_median"] < values["rest", "damping_median"]
    tests = table(step, "ks").query("modes == 'all' and quantity == 'magnitude'")
    for column in ("rejected", "rejected_published"):
        assert set(tests[tests[column]]["alternative"]) == {"unequal", "smaller"}


def test_a_strong_modes_frequency_and_electrodes_are_found(step):
    scene = background(rest=40)
    channels, scalp_map = scene.head.channels, np.zeros(32, complex)
    scalp_map[[channels.index("C3"), channels.index("CP5")]] = 1, 1j
    scene.add("fast", scalp_map, 60 * rhythm(scene, 38))
    values = run(as_clean(scene), step, [], subsets=["top"], top_electrodes=2)
    assert values["rest", "high_frequency_frequency_median"] == pytest.approx(38, abs=0.5)
    assert values["rest", "top_frequency_median"] == pytest.approx(38, abs=0.5)
    top = table(step, "electrodes").query("modes == 'high_frequency' and top")
    assert set(top["channel"]) == {"C3", "CP5"}


def test_the_top_set_is_not_tested_on_the_windows_that_picked_it(eeg, step):
    run(eeg, step, [], subsets=["top"])
    windows, picked = WindowValues.load(step.folder), table(step, "subsets")["electrodes"][1]
    held_out = np.isnan(windows.values["top.magnitude"]).all(axis=1)
    assert 0.15 < held_out.mean() < 0.3
    with np.load(step.folder / "weights.npz") as saved:
        weights = np.nanmean(saved["weights"][held_out, 0].astype(float), axis=0)
        assert picked == ", ".join(saved["channels"][np.argsort(-weights)[:8]])


def test_primary_features_do_not_depend_on_a_conditions_length(step):
    settings, rng = method_settings("dynamics", subsets=[]), np.random.default_rng(0)
    differences = []
    for seed in range(12):  # The gaps between one recording's values would look like a bias.
        run(as_clean(background("biosemi16", 128, seed, rest=120)), step, [])
        windows = WindowValues.load(step.folder)
        for _ in range(40):
            names = np.where(rng.permutation(len(windows.times)) < 50, "short", "long")
            measured = features(replace(windows, conditions=names), settings)
            of = {(f.condition, f.feature): f.value for f in measured}
            primary = ("magnitude_median", "frequency_median")
            differences.append([of["short", name] - of["long", name] for name in primary])
    assert (np.abs(np.mean(differences, axis=0)) < 0.2 * np.std(differences, axis=0)).all()


def test_the_published_fit_is_accurate_although_ill_conditioned():
    settings, channels = method_settings("dynamics", **PUBLISHED), np.arange(32)
    windows = cut(band_limited(as_clean(background(rate=512, rest=8)), settings), 0.24)
    batch = next(windows.projected(channels, subspace(windows, channels, settings)))
    assert batch.shape[1:] == (31, 123)
    for window, matrix in zip(batch, windows.matrices(batch), strict=True):
        expected = np.linalg.lstsq(np.c_[window.T[:-1], np.ones(122)], window.T[1:])[0][:-1]
        ours, theirs = (np.sort(np.abs(np.linalg.eigvals(a))) for a in (matrix, expected))
        np.testing.assert_allclose(ours, theirs, atol=1e-4)


def test_lost_rank_lowers_the_dimensions_even_if_nobody_declared_it(eeg, step):
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(32, 5)))[0].astype(np.float32)
    run(replace(eeg, data=axes @ (axes.T @ eeg.data)), step, [], dimensions=32)
    assert table(step, "subsets")["dimensions"][0] == 5
    assert not step.warnings


def test_an_earlier_low_pass_lowers_the_dimensions(eeg, step):
    data = sosfiltfilt(butter(12, 20, fs=eeg.rate, output="sos"), eeg.data).astype(np.float32)
    run(replace(eeg, data=data), step, [])
    assert table(step, "subsets")["dimensions"][0] == 5  # About 22 Hz × 0.24 s.
    run(replace(eeg, data=data), step, [], dimensions=15)
    assert any("mostly describe the filter" in text for text in step.warnings)


@pytest.mark.parametrize(("lost_from", "refused"), [(50, False), (30, True)])
def test_windows_that_lose_a_dimension_give_no_numbers(eeg, step, lost_from, refused):
    few = only(eeg, ["Fz", "C3", "C4", "Pz", "Oz"])
    few.data[:2, lost_from * 256 :] = few.data[:2, lost_from * 256 :].mean(axis=0)
    if refused:
        with pytest.raises(NotApplicable, match=r'singular in .* "meditation"'):
            run(few, step)
        return
    run(few, step)
    windows = WindowValues.load(step.folder)
    assert np.isnan(windows.values["all.magnitude"][windows.times > lost_from + 2]).all()
    assert "singular fit were excluded" in step.warnings[0]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"window": 0.03}, "too short for a model"),
        ({"window": 5}, "has 6 clean windows"),
        ({"window": "auto"}, "could be tested"),
    ],
)
def test_an_unsuitable_window_is_refused_with_its_cause(eeg, step, changes, cause):
    with pytest.raises(NotApplicable, match=cause):
        run(eeg, step, **changes)


def test_a_low_rate_is_used_and_warned_of(step):
    run(as_clean(background(rate=64, rest=20)), step, [])
    assert "64 Hz, below dynamics.rate" in step.warnings[0]


def test_nothing_leaks_from_one_segment_into_another(eeg, step):
    stretches = [Stretch("rest", start, start + 150, "f", 0) for start in range(0, 15_000, 200)]
    contaminated = eeg.data.copy()
    contaminated[:, np.arange(contaminated.shape[1]) % 200 >= 150] = 1e6
    first, second = (
        run(replace(eeg, data=data, stretches=stretches), step, [])
        for data in (eeg.data, contaminated)
    )
    assert first == second
    assert (WindowValues.load(step.folder).times * eeg.rate % 200 < 150).all()


def test_headsets_take_their_own_electrodes_or_distinct_near_ones():
    dense, sparse = head_with("biosemi64"), head_with("biosemi32")
    chosen = headset_electrodes("emotiv14", dense.channels, dense.positions)
    assert [dense.channels[index] for index in chosen] == HEADSETS["emotiv14"].split()
    for headset, sensors in HEADSETS.items():
        assert len(set(headset_electrodes(headset, sparse.channels, sparse.positions))) == len(
            sensors.split()
        )


def test_insights_two_references_both_lie_on_the_left():
    cap = head_with("biosemi32")
    chosen = headset_electrodes("emotiv7", cap.channels, cap.positions)
    assert [cap.channels[index] for index in chosen[:5]] == ["AF3", "AF4", "T7", "T8", "Pz"]
    assert (cap.positions[chosen[5:], 0] < 0).all()


def test_the_sweep_counts_the_singular_windows_that_it_excludes(eeg, step):
    data = eeg.data.copy()
    data[:, : 12 * eeg.rate] = np.outer(data[:, 0], data[0, : 12 * eeg.rate])
    run(replace(eeg, data=data), step, [], sweep={"windows": [0.24], "max_windows": None})
    sweep, fitted = table(step, "sweep").iloc[0], table(step, "subsets")["windows"][0]
    assert sweep["singular"] == len(WindowValues.load(step.folder).times) - fitted > 0


def test_subsets_that_a_small_cap_lacks_are_skipped_with_the_reason(eeg, step):
    listed = {"midline": ["Fz", "Cz"], "sides": ["t3", "T8"]}
    subsets = ["top", "muse", "emotiv14"]
    values = run(only(eeg, ["T7", "Fp1", "Fp2", "T8"]), step, subsets=subsets, own_subsets=listed)
    notes = table(step, "subsets").set_index("subset")["note"].dropna()
    assert set(notes.index) == {"top", "emotiv14", "midline"}
    assert "lacks Fz, Cz" in notes["midline"]
    assert set(table(step, "ks")["subset"]) == {"all", "muse", "sides"}
    assert np.isnan(values["rest", "emotiv14_magnitude_median"])
    assert values["rest", "muse_magnitude_median"] == pytest.approx(
        values["rest", "magnitude_median"]
    )


def test_too_few_blocks_give_no_p(eeg, step):
    run(eeg, step, block_seconds=15)
    tests = table(step, "ks").query("modes == 'all'")
    assert tests["p"].isna().all()
    assert tests["note"].str.contains("Too few blocks").all()


def test_the_published_sweep_passes_short_windows_only(step):
    sweep = {"windows": [0.2, 0.24, 0.5], "max_windows": 20}
    run(as_clean(background(rate=512, rest=10)), step, [], sweep=sweep, **PUBLISHED)
    assert table(step, "sweep")["samples"].nunique() == 1
    assert choose_window([table(step, "sweep")], 0.05) == Choice(0.24, passed=True)


def test_the_studys_window_is_the_longest_that_passes_in_everyone():
    def sweep(adf, kpss=(0, 0, 0)):
        return pd.DataFrame({"window": [0.2, 0.3, 0.4], "adf_share": adf, "kpss_share": kpss})

    good, untested = sweep([1, 1, 1]), sweep([np.nan] * 3)
    assert choose_window([good, sweep([1, 0.9, 0.5]), untested], 0.1) == Choice(0.3, True)
    assert choose_window([good, sweep([1, 1, np.nan], [0, 0.3, 0])], 0.1) == Choice(0.2, True)
    assert choose_window([good, sweep([0.5, 0.7, 0.6])], 0.1) == Choice(0.3, False)
    assert choose_window([untested], 0.1) == choose_window([], 0.1) == Choice(None)


@pytest.mark.parametrize(
    "changes",
    [
        {"band": [1, 70]},
        {"own_subsets": {"muse": ["Fz", "Cz"]}},
        {"own_subsets": {"my set": ["Fz", "Cz"]}},
        {"own_subsets": {"one": ["Fz", "fz"]}},
    ],
)
def test_impossible_settings_are_refused(changes):
    with pytest.raises(ValidationError, match="should"):
        method_settings("dynamics", **changes)
