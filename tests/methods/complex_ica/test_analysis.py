"""The whole method on simulated heads, whose sources are known."""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError
from scipy.stats import ttest_1samp

from browsing import browser_page, needs_browser
from stillwave.drawing.view import View
from stillwave.errors import NotApplicable
from stillwave.methods.complex_ica.analysis import analyse
from stillwave.methods.complex_ica.features import features
from stillwave.methods.complex_ica.maps import likeness
from stillwave.methods.complex_ica.pages import subject_parts
from stillwave.recording.events import Event
from stillwave.recording.session import Stretch
from stillwave.recording.subject import Subject
from stillwave.report.html import Section, write_page
from stillwave.results.features import WindowValues
from stillwave.results.step import Step
from stillwave.results.tables import read_table
from stillwave.signals.filters import band_kernel, filter_stretch
from stillwave.simulation.brain import rhythm
from support import as_clean, background, feature_values, method_settings

ALPHA = {"band": [9, 11]}


def run(eeg, folder, **changes):
    step = Step(folder)
    analyse(Subject(eeg), method_settings("complex_ica", **changes), step)
    return step


def maps_of(folder, variant, channels):
    rows = read_table(folder / "maps.tsv").query("variant == @variant and frequency == 10.24")
    rows = rows.assign(value=rows["real"] + 1j * rows["imag"])
    return rows.pivot(index="channel", columns="component", values="value").loc[channels].to_numpy()


def back_then_front(samples):
    """A standing rhythm, and in `wave` one that reaches the front that long after the back."""
    scene = background(rate=240, still=60, wave=100)
    back, front = scene.head.radial_map(70, 180), scene.head.radial_map(60, 0)
    time_course = (10 * rhythm(scene, 10) * scene.gain({"still": -60})).real
    scene.add("back", back, time_course)
    scene.add("front", front, np.roll(time_course, samples))
    scene.add("standing", scene.head.radial_map(50, 90), 12 * rhythm(scene, 10))
    return scene


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    """The delay is 25 ms, a quarter cycle."""
    scene, folder = back_then_front(6), tmp_path_factory.mktemp("planted")
    run(as_clean(scene), folder, band=[0, 16])
    return scene, folder


def test_a_source_that_reaches_the_front_later_is_recovered_with_that_delay(planted):
    scene, folder = planted
    channels = scene.head.channels
    truth = scene.sources["back"].map - 1j * scene.sources["front"].map
    truth = (truth - truth.mean())[:, None]
    maps = maps_of(folder, "complex", channels)
    fits = likeness(truth, maps)[0]
    real_fit = likeness(truth, maps_of(folder, "real_map", channels)).max()
    assert fits.max() > 0.95 > real_fit
    # real_map loses by its constraint, not by a poor fit: it is near the best of all real maps.
    ceiling = np.linalg.norm(np.c_[truth.real, truth.imag], 2) / np.linalg.norm(truth)
    assert real_fit == pytest.approx(ceiling, abs=0.02)
    rows = read_table(folder / "components.tsv").query("variant == 'complex' & frequency == 10.24")
    assert rows["delay_share"].iloc[fits.argmax()] == pytest.approx(1 - ceiling**2, abs=0.02)
    assert likeness(truth.conj(), maps).max() < 0.9
    parts = np.c_[scene.sources["back"].map, scene.sources["front"].map]
    back, front = np.linalg.lstsq(parts - parts.mean(axis=0), maps[:, fits.argmax()])[0]
    assert np.angle(front / back, deg=True) == pytest.approx(-90, abs=10)


def test_a_standing_source_has_a_delay_share_near_zero(planted):
    scene, folder = planted
    truth = scene.sources["standing"].map[:, None]
    fits = likeness(truth - truth.mean(), maps_of(folder, "complex", scene.head.channels))[0]
    rows = read_table(folder / "components.tsv").query("variant == 'complex' & frequency == 10.24")
    assert fits.max() > 0.95 and rows["delay_share"].iloc[fits.argmax()] < 0.02


def test_the_feature_exceeds_its_surrogate_while_something_travels(planted):
    values = feature_values(planted[1])
    assert values["wave", "alpha_delay_share"] > values["wave", "alpha_surrogate_share"] + 0.1
    for feature in ("alpha_delay_share", "alpha_excess_share"):
        assert values["wave", feature] > values["still", feature]


def test_the_same_source_without_its_delay_leaves_no_excess_in_either_condition(tmp_path):
    run(as_clean(back_then_front(0)), tmp_path, variants=["complex"], **ALPHA)
    values = feature_values(tmp_path)
    assert max(abs(values[name, "alpha_excess_share"]) for name in ("still", "wave")) < 0.02


def test_alpha_power_alone_moves_the_delay_share_far_more_than_the_excess(tmp_path):
    changes = []
    for seed in range(4):
        scene = background(rate=128, seed=seed, weak=60, strong=60)
        time_course = 8 * scene.gain({"strong": 6}) * rhythm(scene, 10)
        scene.add("standing", scene.head.radial_map(80, 180), time_course)
        run(as_clean(scene), tmp_path, variants=["complex"], **ALPHA)
        values = feature_values(tmp_path)
        names = ("alpha_delay_share", "alpha_excess_share")
        changes.append([values["strong", name] - values["weak", name] for name in names])
    share, excess = np.mean(changes, axis=0)
    assert share < -0.05 and abs(excess) < 0.01


def test_standing_sources_match_their_surrogate_in_a_long_and_in_a_short_condition(tmp_path):
    shares = []
    for seed in range(8):
        scene = background(rate=128, seed=seed, long=90, short=30)
        for place in ((80, 180), (35, 150)):
            scene.add(str(place), scene.head.radial_map(*place), 12 * rhythm(scene, 10))
        run(as_clean(scene), tmp_path, variants=["complex"], **ALPHA)
        values = feature_values(tmp_path)
        by_length = values["long", "alpha_delay_share"] - values["short", "alpha_delay_share"]
        shares.append([values["long", "alpha_excess_share"], by_length])
    assert (ttest_1samp(shares, 0).pvalue > 0.01).all()
    assert (np.abs(np.mean(shares, axis=0)) < 0.01).all()


def test_a_wave_is_left_more_dependent_by_real_maps_and_0_hz_is_real(planted):
    fits = read_table(planted[1] / "fits.tsv")
    coherence = fits.query("frequency == 10.24").set_index("variant")["coherence"]
    assert fits["converged"].all() and coherence.idxmin() == "complex"
    assert not read_table(planted[1] / "maps.tsv").query("frequency == 0")["imag"].any()


def test_a_map_finds_its_best_match_in_the_next_band(planted):
    maps = read_table(planted[1] / "maps.tsv").query("variant == 'complex'")
    match = read_table(planted[1] / "matches.tsv").query(
        "variant == other_variant == 'complex' and frequency == 10.24 and component == 1"
        " and other_frequency == 15.36"
    )
    first, second = (
        maps.query("frequency == @frequency and component == @number").eval("real + 1j * imag")
        for frequency, number in [(10.24, 1), (15.36, match["other_component"].item())]
    )
    cosine = abs(np.vdot(first, second)) / np.linalg.norm(first) / np.linalg.norm(second)
    assert cosine > 0.95 and match["likeness"].item() == pytest.approx(cosine, abs=1e-3)


def test_the_delay_share_does_not_depend_on_a_conditions_length(planted):
    windows = WindowValues.load(planted[1])
    windows = windows.take(windows.by_condition()["wave"])
    settings, count = method_settings("complex_ica"), len(windows.times)
    differences = []
    for shift in range(0, count, 20):
        labels = np.roll(np.where(np.arange(count) < count // 4, "short", "long"), shift)
        measured = features(replace(windows, conditions=labels), settings)
        long, short = (f.value for f in measured if f.feature == "alpha_delay_share")
        differences.append(short - long)
    assert abs(np.mean(differences)) < 0.25 * np.std(differences)


@needs_browser
def test_the_player_moves_the_peak_from_the_back_to_the_front_offline(planted, tmp_path):
    parts = subject_parts(planted[1], View(["still", "wave"], []))
    write_page(tmp_path / "page.html", "Page", [Section("a", "A", parts)], simulated=True)
    redness = """(canvas) => [6, 34].map((row) => {
        const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
        copy.drawImage(canvas, 0, 0);
        const [red, , blue] = copy.getImageData(20, row, 1, 1).data;
        return red - blue; })"""
    with browser_page() as (page, faults):
        page.goto((tmp_path / "page.html").as_uri())
        player = page.locator(".cycle").first
        canvas = player.locator("canvas[aria-label^='10.2 Hz']")
        colours = []
        for degrees in range(0, 360, 30):
            player.locator("input").fill(str(degrees))
            colours.append(canvas.evaluate(redness))
        player.get_by_text("Play", exact=True).click()
        page.wait_for_function("document.querySelector('.cycle output').value != '330°'")
        assert faults == []
    front, back = np.fft.fft(colours, axis=0)[1]
    assert -135 < np.angle(front / back, deg=True) < -45


def test_trials_are_sorted_by_response_and_show_the_planted_phase(tmp_path):
    scene = background(rest=124)
    onsets, delays = np.arange(2, 122, 2.0), scene.rng.uniform(0.3, 0.6, 60)
    time_course = np.zeros_like(scene.times)
    for onset in onsets:
        after = scene.times - onset
        time_course += np.exp(-(((after - 0.4) / 0.15) ** 2)) * np.cos(
            2 * np.pi * 10.24 * after + 1
        )
    scene.add("evoked", scene.head.radial_map(10, 0), 40 * time_course)
    scene.events += [Event(time, "press") for time in [*onsets, 123.9]]
    scene.events += [Event(time, "rt") for time in (onsets + delays)[1:]]
    step = run(as_clean(scene), tmp_path, **ALPHA)

    assert any("60 of 61 trials" in note and "59 of those" in note for note in step.notes)
    trials = read_table(tmp_path / "trials.tsv")
    np.testing.assert_allclose(trials["response_time"], [*np.sort(delays[1:]), np.nan])
    np.testing.assert_allclose(trials["onset"][:-1], onsets[1:][np.argsort(delays[1:])])
    with np.load(tmp_path / "erp_images_1.npz") as images:
        during = np.abs(images["times"] - 0.4) < 0.1
        np.testing.assert_allclose(images["phase"][:, :, during], 1, atol=0.25)
        number = images["component"][0]
    time_courses = read_table(tmp_path / "event_related.tsv").query("variant == 'complex'")
    component_rows = time_courses[time_courses["component"] == number].set_index("time")
    assert component_rows["power"].idxmax() == pytest.approx(0.4, abs=0.03)
    assert component_rows["itc"].max() > 0.95 and component_rows["itc"].iloc[0] < 0.3


def test_the_published_settings_give_207_frames_a_trial(tmp_path):
    scene = background(rest=25)
    scene.events += [Event(float(time), "press") for time in range(1, 24, 2)]
    published = {"hop_seconds": 0, "held_out": 0, "solver": "natural_gradient", "components": 3}
    step = run(
        as_clean(scene), tmp_path, trials={"only": True}, rotation="zero_sum", **published, **ALPHA
    )
    assert f"{12 * 207} frames were fitted, and 0 held out." in step.notes
    assert any("no zero_sum rotation" in note for note in step.notes)
    assert read_table(tmp_path / "fits.tsv")["coherence"].isna().all()


def test_nothing_outside_the_clean_stretches_is_read(tmp_path):
    eeg = as_clean(background(rest=60))
    stretches = [Stretch("rest", start, start + 150, "f", 0) for start in range(0, 15_000, 200)]
    for stretch in stretches:
        eeg.data[:, stretch.stop : stretch.stop + 50] = np.nan
    run(replace(eeg, stretches=stretches), tmp_path, **ALPHA)
    assert np.isfinite(list(feature_values(tmp_path).values())).all()


@pytest.mark.parametrize(("rate", "lowpass", "top"), [(64, None, 25.6), (256, 22, 25.6)])
def test_bands_that_the_recording_lacks_are_left_out_with_the_reason(tmp_path, rate, lowpass, top):
    eeg = as_clean(background(rate=rate, rest=20))
    filter_stretch(eeg.data, band_kernel(rate, None, lowpass), in_place=True)
    step = run(eeg, tmp_path, components=2)
    assert read_table(tmp_path / "fits.tsv")["frequency"].max() == top
    assert any("has no usable band at 30.7 Hz or above" in note for note in step.notes)
    assert np.isnan(feature_values(tmp_path)["rest", "gamma_delay_share"])
    with pytest.raises(NotApplicable, match="has no usable band"):
        run(eeg, tmp_path, band=[40, 60])


def test_few_frames_get_a_smaller_model_and_too_few_a_skip(tmp_path):
    step = run(as_clean(background(rest=12)), tmp_path, **ALPHA)
    assert any("long enough for 4 components, not 20" in note for note in step.notes)
    assert set(read_table(tmp_path / "fits.tsv")["components"]) == {4}
    with pytest.raises(NotApplicable, match="even two components need"):
        run(as_clean(background(rest=1.5)), tmp_path)


def test_a_fit_that_did_not_converge_is_a_warning(tmp_path):
    step = run(as_clean(background(rest=20)), tmp_path, max_steps=1, **ALPHA)
    assert "4 of 4 fits did not converge" in step.warnings[0]


@pytest.mark.parametrize(
    "changes", [{"variants": ["real_map"]}, {"band": [-1, 9]}, {"trials": {"span": [0, 0.1]}}]
)
def test_unworkable_settings_are_refused(changes):
    with pytest.raises(ValidationError, match=next(iter(changes))):
        method_settings("complex_ica", **changes)
