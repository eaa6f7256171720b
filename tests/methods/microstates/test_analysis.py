from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from stillwave.drawing.parts import Picture
from stillwave.drawing.view import View
from stillwave.errors import NotApplicable
from stillwave.methods.microstates.analysis import analyse
from stillwave.methods.microstates.declaration import METHOD, PARAMETERS
from stillwave.methods.microstates.features import features
from stillwave.methods.microstates.pages import subject_parts
from stillwave.recording.subject import Subject
from stillwave.results.features import WindowValues
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.simulation.brain import coloured_noise, frequencies, rhythm
from stillwave.simulation.frontal_alpha import episodes
from stillwave.study.config import read_config
from support import (
    ROOT,
    as_clean,
    background,
    clean,
    eegmat_rows,
    eegmmidb_rows,
    feature_values,
    method_settings,
    needs_data,
)

SHARES = {"rest": 0.15, "calm": 0.6}
PUBLISHED = read_config(ROOT / "presets" / "li2008.yaml")["microstates"]


def moving_scene(shares, cap="biosemi32", rate=256, seed=0, whole_epochs=False):
    """One waxing and waning rhythm, which lies frontally for a proportion of each condition."""
    scene = background(cap, rate, seed, rest=80, calm=120)
    time_course = 20 * rhythm(scene, 10)
    in_front = episodes(scene, shares)
    if whole_epochs:
        in_front = np.repeat(in_front[rate :: 2 * rate], 2 * rate)
    scene.add("frontal", scene.head.radial_map(55, 5), time_course * in_front)
    scene.add("occipital", scene.head.radial_map(80, 175), time_course * ~in_front)
    return scene


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    def run(eeg, **changes):
        step = Step(tmp_path_factory.mktemp("microstates"))
        analyse(Subject(eeg), method_settings("microstates", **changes), step)
        return step.folder

    return run


@pytest.fixture(scope="module")
def eeg():
    return as_clean(moving_scene(SHARES))


@pytest.fixture(scope="module")
def folder(run, eeg):
    return run(eeg)


def with_channels(eeg, kept):
    names = [eeg.channels[index] for index in kept]
    return replace(eeg, data=eeg.data[kept], channels=names, positions=eeg.positions[kept])


def share_errors(folder, shares):
    values = feature_values(folder)
    return [abs(values[name, "frontal_share"] - share) for name, share in shares.items()]


@pytest.mark.parametrize(
    ("cap", "rate"), [("biosemi16", 100), ("biosemi32", 512), ("biosemi128", 160)]
)
def test_the_planted_frontal_share_is_found(run, cap, rate):
    assert max(share_errors(run(as_clean(moving_scene(SHARES, cap, rate))), SHARES)) < 0.1


def random_shares(run, cap, whole_epochs):
    """Each condition's error, and each epoch with the `truth`: how much of it was frontal."""
    errors = []
    tables = []
    for seed in range(20):
        shares = dict(zip(SHARES, np.random.default_rng(seed).random(2) ** 2, strict=True))
        scene = moving_scene(shares, cap, seed=seed, whole_epochs=whole_epochs)
        folder = run(as_clean(scene))
        truth = (scene.sources["frontal"].course != 0).reshape(-1, 2 * scene.rate).mean(axis=1)
        tables.append(read_table(folder / "epochs.tsv").assign(truth=truth))
        errors += share_errors(folder, tables[-1].groupby("condition")["truth"].mean())
    print(cap, "share errors:", np.sort(errors).round(3))
    return errors, pd.concat(tables)


@pytest.fixture(scope="module", params=["biosemi32", "biosemi128"])
def moving_at_any_time(run, request):
    return random_shares(run, request.param, whole_epochs=False)


@pytest.mark.slow
@pytest.mark.parametrize("cap", ["biosemi32", "biosemi128"])
def test_any_share_of_whole_epochs_is_found(run, cap):
    errors, _ = random_shares(run, cap, whole_epochs=True)
    assert max(errors) < 0.1


@pytest.mark.slow
@pytest.mark.xfail(
    strict=True,
    raises=AssertionError,
    reason="An epoch in which alpha moves goes wholly to one class, and a third may be such.",
)
def test_any_share_of_the_time_is_found(moving_at_any_time):
    errors, _ = moving_at_any_time
    assert max(errors) < 0.1


@pytest.mark.slow
def test_at_any_share_each_epoch_with_one_source_gets_its_class(moving_at_any_time):
    _, epochs = moving_at_any_time
    pure = epochs.dropna().query("truth in (0, 1)")
    wrong = (pure["alpha_class"] == "frontal") != pure["truth"]
    print(f"{wrong.sum()} of {len(wrong)} epochs wrong")
    assert wrong.mean() < 0.01


@pytest.mark.parametrize("reference", [None, "Oz", "Cz", "P7"])
def test_alpha_that_never_moves_has_one_class_in_any_reference(run, reference):
    eeg = as_clean(moving_scene({}))
    if reference:
        eeg = replace(eeg, data=eeg.data - eeg.data[eeg.channels.index(reference)])
    folder = run(eeg)
    assert set(read_table(folder / "clusters.tsv")["alpha_class"]) == {"occipital"}
    values = feature_values(folder)
    assert values["calm", "frontal_share"] == 0
    assert np.isnan(values["calm", "frontal_mean_duration"])


def test_reordering_the_channels_changes_no_result(run, eeg, folder):
    other = run(with_channels(eeg, np.random.default_rng(0).permutation(32)))
    for table in folder.glob("*.tsv"):
        assert table.read_bytes() == (other / table.name).read_bytes()


def test_features_are_those_declared_and_agree_with_the_segments(folder):
    values = feature_values(folder)
    assert {feature for _, feature in values} == set(METHOD.labels)
    segments = read_table(folder / "segments.tsv").query("alpha_class == 'frontal'")
    by_block = segments.query("condition == 'calm'").groupby("stretch")
    for feature, how in {"frontal_mean_duration": "mean", "frontal_max_duration": "max"}.items():
        assert values["calm", feature] == pytest.approx(by_block["duration"].agg(how).mean())
    assert set(by_block["midpoint_duration"].sum()) == {4000}


def test_wider_radii_and_the_maximum_alone_give_longer_microstates(folder):
    table = read_table(folder / "variants.tsv").query("signal == 'recorded' and seconds == 4")
    table = table.query("condition == 'calm' and alpha_class == 'frontal'")
    durations = table.set_index(["sites", "radius"])["mean_duration"].sort_index()
    assert list(durations["both"].index) == [0.5, 0.7, 1, 1.5, 2]
    assert (np.diff(durations["both"]) > 0).all()
    assert durations["maximum", 1] > durations["both", 1]


def test_nothing_spans_two_clean_segments_or_reads_between_them(run, eeg):
    segments = [
        replace(whole, start=start, stop=start + 7 * 256)
        for whole in eeg.stretches
        for start in range(whole.start, whole.stop, 8 * 256)
    ]
    data = np.where(np.arange(eeg.data.shape[1]) % (8 * 256) < 7 * 256, eeg.data, np.nan)
    folder = run(replace(eeg, data=data, stretches=segments))
    epochs = read_table(folder / "epochs.tsv")
    assert set(epochs["start"] % 8) == {0, 2, 4}
    assert epochs["alpha_ratio"].min() > 0
    assert (read_table(folder / "peaks.tsv")["time"] % 8).max() < 6


def test_segments_too_short_for_microstates_still_give_proportions_and_a_page(run, eeg):
    segments = [
        replace(whole, start=start, stop=start + 2 * 256)
        for whole in eeg.stretches
        for start in range(whole.start, whole.stop, 2 * 256)
    ]
    folder = run(replace(eeg, stretches=segments))
    assert max(share_errors(folder, SHARES)) < 0.1
    assert np.isnan(feature_values(folder)["calm", "mean_duration"])
    assert isinstance(next(subject_parts(folder, View(list(SHARES), []))), Picture)


def test_the_length_of_a_condition_does_not_bias_a_primary_feature(folder):
    """Over all the places of a short condition, its mean is that of the long one."""
    windows = WindowValues.load(folder)
    settings = method_settings("microstates")
    calm = windows.take(windows.by_condition()["calm"])
    rng = np.random.default_rng(0)
    draws = pd.DataFrame(
        feature
        for _ in range(300)
        for names in [np.where(rng.permutation(len(calm.times)) < 12, "short", "long")]
        for feature in features(replace(calm, conditions=names), settings)
    )
    for name in METHOD.primary:
        values = draws[draws["feature"] == name].groupby("condition")["value"]
        assert abs(values.mean().diff().iloc[-1]) < 3 * values.sem().sum()


def test_gaussian_noise_has_the_microstates_of_its_surrogate(run):
    scene = background(rest=600)
    band = np.exp(-(((frequencies(scene) - 10) / 1.5) ** 2))
    for side in 150, 180, 210:
        scene.add(str(side), scene.head.radial_map(75, side), 12 * coloured_noise(scene, band))
    values = feature_values(run(as_clean(scene)))
    for name, tolerance in {"peaks_per_second": 0.02, "segments_per_second": 0.1}.items():
        assert values["rest", name] == pytest.approx(values["rest", f"surrogate_{name}"], tolerance)


def test_the_published_settings_take_one_block_per_class_and_condition(run, eeg):
    table = read_table(run(eeg, **PUBLISHED) / "variants.tsv")
    assert set(table["stretches"]) == {1}
    assert set(table["alpha_class"]) == {"frontal", "occipital"}


def test_too_little_alpha_is_skipped_with_the_reason(run):
    with pytest.raises(NotApplicable, match=r"Too little alpha: 0 of 30 epochs are alpha-dominant"):
        run(as_clean(background()))


def test_a_sparse_cap_is_skipped_with_the_reason(run, eeg):
    kept = [eeg.channels.index(name) for name in ["Fp1", "Fp2", "C3", "C4", "P7", "P8", "O1", "O2"]]
    with pytest.raises(NotApplicable, match=r"too sparse.*2 frontal, 2 central, 4 occipital"):
        run(with_channels(eeg, kept))


@needs_data
def test_real_alpha_dominates_with_closed_eyes_and_is_occipital(run, tmp_path):
    values = feature_values(run(clean(tmp_path, eegmmidb_rows(1), ica={"algorithm": None}).eeg))
    assert values["closed", "alpha_dominant_share"] > 0.8
    assert values["open", "alpha_dominant_share"] < 0.2
    assert values["closed", "occipital_share"] > 0.8


@needs_data
@pytest.mark.slow
@pytest.mark.parametrize(
    ("reference", "changes"),
    [
        ("average", {}),
        ("recorded", {}),
        ("recorded", PUBLISHED | {"transform_each_map": False}),
        ("recorded", PUBLISHED),
    ],
)
def test_real_rest_is_mostly_occipital(run, tmp_path, reference, changes):
    participants = []
    for number in range(0, 36, 2):
        cleaned = clean(
            tmp_path / str(number),
            eegmat_rows(number),
            reference=reference,
            ica={"algorithm": None},
        )
        with suppress(NotApplicable):
            participants.append(feature_values(run(cleaned.eeg, **changes)))
    rest = pd.DataFrame(
        {f: v for (c, f), v in values.items() if c == "rest"} for values in participants
    )
    shown = [prefix + name for prefix in ("", "surrogate_") for name in PARAMETERS]
    print(
        len(rest),
        "participants:",
        rest[["occipital_share", "frontal_share", *shown]].mean().round(2).to_dict(),
    )
    assert len(rest) >= 12
    assert rest["occipital_share"].mean() > 0.5
