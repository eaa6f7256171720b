"""Recordings in which a release left, or made, an artifact without a word."""

import mne
import numpy as np
import pytest
from scipy import fft

import recording_writers as write
from cases import (
    CLINICAL,
    MUSE,
    WITH_ICA,
    Signals,
    analysed,
    clean_all,
    clean_one,
    hum,
    pink_noise,
    slow_on_real_eeg,
    study_of,
    study_of_files,
    study_of_signals,
)
from stillwave.errors import UnusableData
from stillwave.study.review import Decision
from support import DATA

pytestmark = pytest.mark.usefixtures("in_empty_folder")


def modes(cleaned):
    return analysed(cleaned, "dynamics", subsets=[], resamples=10, permutations=99)


def microvolts_around(cleaned, hertz):
    """Within 1.5 Hz, in the mean electrode. Without a taper, the edges count in full."""
    eeg = cleaned.eeg
    powers = []
    for stretch in eeg.stretches:
        cosines = fft.dct(eeg.data[:, stretch.start : stretch.stop], norm="ortho")
        frequencies = np.arange(cosines.shape[1]) * eeg.rate / (2 * cosines.shape[1])
        powers.append(np.mean(cosines**2 * (np.abs(frequencies - hertz) <= 1.5)))
    return np.sqrt(np.mean(powers))


def noise(microvolts, *shape):
    return np.random.default_rng(0).normal(0, microvolts, shape)


def as_muse(band, file):
    write.muselsl(file, MUSE, band.data, 1.6e9 + band.times)
    return file


# Electrodes


def test_a_loose_forehead_on_a_headband_excludes_the_subject(eeg):
    band = eeg.headband()
    band.data[1:3] = noise(200, 2, 60 * 256)
    with pytest.raises(UnusableData, match=r"2 of 4 channels.*AF7, AF8"):
        clean_one(study_of_files(as_muse(band, "a.csv")))


def test_a_clipped_headband_excludes_the_subject(eeg):
    band = eeg.headband().plus(noise(750, 4, 60 * 256))
    clipped = band.holding(band.data.clip(-1000, 1000))
    with pytest.raises(UnusableData, match="4 of 4 channels"):
        clean_one(study_of_files(as_muse(clipped, "a.csv")))


def test_packets_of_zeros_make_a_channel_bad(eeg):
    whole = eeg.headband().plus(35)
    zeroed = (np.random.default_rng(0).random(60 * 256 // 12) < 0.1).repeat(12)
    as_muse(whole, "whole.csv")
    as_muse(whole.with_channel("TP9", np.where(zeroed, 0, whole["TP9"])), "holes.csv")
    cleaned = clean_one(study_of("01 rest whole.csv", "01 holes holes.csv"))
    assert cleaned.bad_channels == {"TP9"}


def test_bridged_electrodes_are_named(eeg):
    plain = eeg.rest(60, 250)
    names = ["P3", "O1", "O2", "Pz"]
    data = plain.data.copy()
    data[np.isin(plain.names, names)] = plain.pick(names).data.mean(axis=0) + noise(0.1, 4, 15000)
    results = clean_all(study_of_signals({"plain": plain, "bridged": plain.holding(data)}))
    reasons = {
        subject: cleaned.table("channels").dropna().set_index("name")["reason"].to_dict()
        for subject, cleaned in results.items()
    }
    assert (reasons["plain"], set(reasons["bridged"])) == ({}, set(names))
    assert reasons["bridged"]["P3"].startswith("bridged with")
    assert "Pz" in reasons["bridged"]["P3"]


@slow_on_real_eeg
def test_an_electrode_that_is_bad_only_in_the_short_file_is_found(eeg):
    whole = eeg.rest(160, 250)
    whole.between(40, 160).save("sit.edf")
    rest = whole.between(0, 40)
    (drift,) = pink_noise(1, rest)
    rows = []
    for subject, samples in {"plain": rest["O1"], "loose": 30 * drift, "dead": drift / 2}.items():
        rest.with_channel("O1", samples).save(f"{subject}.edf")
        rows += [f"{subject} rest {subject}.edf", f"{subject} sit sit.edf"]
    results = clean_all(study_of(*rows))
    bad = {subject: cleaned.bad_channels for subject, cleaned in results.items()}
    assert bad == {"plain": set(), "loose": {"O1"}, "dead": {"O1"}}
    changes = {}
    for subject, cleaned in results.items():
        values = analysed(cleaned).values
        changes[subject] = values["sit", "alpha_area"] - values["rest", "alpha_area"]
    expected = 0.34 if eeg.real else changes["plain"]
    assert list(changes.values()) == pytest.approx([expected] * 3, abs=0.25)


@slow_on_real_eeg
def test_labels_in_another_order_get_a_warning(eeg):
    plain = eeg.dense(40)
    signals = {
        "plain": plain,
        "sorted": plain.named(sorted(plain.names)),
        "banks": plain.holding(np.roll(plain.data, 32, axis=0)),
    }
    results = clean_all(study_of_signals(signals))
    warned = {subject for subject, cleaned in results.items() if "do not fit the" in cleaned.warned}
    assert warned == {"sorted", "banks"}


# Ranks


def test_channels_interpolated_in_one_file_get_a_warning(eeg):
    raw = eeg.rest(60, 250).raw().set_montage("colin27_1020")
    raw.save("rest_raw.fif", verbose="error")
    raw.info["bads"] = ["F7", "C4", "T3"]
    raw.interpolate_bads(verbose="error").save("sit_raw.fif", verbose="error")
    cleaned = clean_one(study_of("01 rest rest_raw.fif", "01 sit sit_raw.fif"))
    rank = 18 if eeg.real else 19  # The real recording lacks one dimension as published.
    assert f'ranks differ: {rank} in "rest_raw.fif", 16 in "sit_raw.fif"' in cleaned.warned


def eight_components(eeg):
    """Real EEG as an ICA leaves it. Simulated sources are Gaussian, so there a PCA does as well."""
    dense = eeg.dense()
    raw = dense.raw().filter(1, None, verbose="error").set_eeg_reference(verbose="error")
    if eeg.real:
        ica = mne.preprocessing.ICA(25, method="picard", rng=0, verbose="error")
        ica.fit(raw, verbose="error").apply(
            raw, include=range(8), n_pca_components=25, verbose="error"
        )
        return dense.holding(1e6 * raw.get_data())
    maps, sizes, time_courses = np.linalg.svd(1e6 * raw.get_data(), full_matrices=False)
    return dense.holding(maps[:, :8] * sizes[:8] @ time_courses[:8])


@slow_on_real_eeg
def test_rounding_does_not_hide_that_few_components_were_kept(eeg):
    exact = eight_components(eeg)
    signals = {"exact": exact, "rounded": exact.holding(exact.data.round(1))}
    results = clean_all(study_of_signals(signals, "_raw.fif"))
    assert [cleaned.eeg.rank for cleaned in results.values()] == [8, 8]
    features = [modes(cleaned) for cleaned in results.values()]
    hertz = [values["frequency_median"] for values in features]
    magnitudes = [values["magnitude_median"] for values in features]
    assert hertz == pytest.approx([10.69 if eeg.real else hertz[0]] * 2, abs=0.15)
    assert magnitudes == pytest.approx([0.747 if eeg.real else magnitudes[0]] * 2, abs=0.005)


# Eyes, heart and sleep


def with_room_for(field, data):
    """Simulated EEG fills every dimension, so no ICA could remove a further source without loss.

    This empties the dimension of that source's `field`, in the average reference.
    """
    direction = field - field.mean()
    return data - np.outer(direction, direction @ data) / (direction @ direction)


@slow_on_real_eeg
def test_blinks_are_removed_although_the_forehead_is_bad(eeg):
    rest = eeg.rest()
    blink_times = np.arange(1, rest.times[-1], 2.3)
    time_course = 500 * np.exp(-(((rest.times - blink_times[:, None]) / 0.08) ** 2)).sum(axis=0)
    reach = dict.fromkeys(CLINICAL, 0.02) | {"Fp1": 1, "Fp2": 1, "F7": 0.4, "F8": 0.4}
    reach |= {"F3": 0.35, "Fz": 0.35, "F4": 0.35, "C3": 0.1, "Cz": 0.1, "C4": 0.1}
    reach |= {"T3": 0.08, "T4": 0.08}
    field = np.array(list(reach.values()))
    if not eeg.real:
        rest.data[2:] = with_room_for(field[2:], rest.data[2:])
    rest.data[:2] += noise(200, 2, 30000)
    blinking = rest.plus(np.outer(field, time_course))
    cleaned = clean_one(study_of_signals({"blinking": blinking}, clean=WITH_ICA))
    assert cleaned.bad_channels == {"Fp1", "Fp2"}
    assert cleaned.quality("blinks_per_minute")["rest"] == pytest.approx(26, abs=1)
    if eeg.real:
        expected = 11
    else:
        expected = analysed(clean_one(study_of_signals({"plain": rest})))["delta_power"]
    assert analysed(cleaned)["delta_power"] == pytest.approx(expected, abs=0.5)


@slow_on_real_eeg
def test_iclabel_is_not_trusted_on_a_narrow_band(eeg):
    raw = eeg.rest(80, 128, person=6).raw().filter(7, 35, verbose="error")
    epochs = mne.make_fixed_length_epochs(raw, 4, preload=True, verbose="error")
    epochs.save("a-epo.fif", verbose="error")
    cleaned = clean_one(study_of_files("a-epo.fif", clean=WITH_ICA))
    assert "its labels are less reliable" in cleaned.warned
    assert not cleaned.table("components")["removed"].any()


def ecg_lead(eeg, like):
    if eeg.real:
        raw = mne.io.read_raw_edf(DATA / "eegmat/Subject04_1.edf", verbose="error")
        lead = Signals(["ECG"], 1e6 * raw.get_data(["ECG ECG"]), 500)
        return lead.between(0, 120).through("resample", like.rate)["ECG"]
    beats = np.cumsum(np.random.default_rng(0).uniform(0.75, 0.95, 140))
    since_beat = like.times - beats[:, None]
    r_waves = 1000 * np.exp(-((since_beat / 0.015) ** 2))
    t_waves = 300 * np.exp(-(((since_beat - 0.25) / 0.06) ** 2))
    return (r_waves + t_waves).sum(axis=0)


@slow_on_real_eeg
def test_a_component_that_follows_the_ecg_is_removed_whatever_its_label(eeg):
    rest = eeg.rest(120, 250, person=6)
    ecg = ecg_lead(eeg, rest)
    time_course = ecg - np.median(ecg)
    time_course /= np.quantile(np.abs(time_course), 0.999)
    field = rest.places @ [-0.8, -0.6, 0]
    if not eeg.real:
        rest = rest.holding(with_room_for(field, rest.data))
    heart = rest.plus(np.outer(15 * field / np.abs(field).max(), time_course))
    heart.save("heart.edf", others=[("ECG", ecg, 250)])
    # The real person's F3 is close to bad, and the heartbeat tips it. The right values include it.
    keep = Decision(kind="channel", decision="keep", session="1", name="F3")
    results = clean_all(study_of_files(rest.save("plain.edf"), "heart.edf", clean=WITH_ICA), [keep])
    removed = results["heart"].table("components").query("removed and label == 'heart'")
    assert ["correlates with the ECG" in reason for reason in removed["reason"]] == [True]
    features = analysed(results["heart"])
    plain = analysed(results["plain"])
    expected_delta = 8.6 if eeg.real else plain["delta_power"]
    assert features["delta_power"] == pytest.approx(expected_delta, abs=0.3)
    assert features["alpha_above_aperiodic"] == pytest.approx(
        plain["alpha_above_aperiodic"], abs=0.3
    )


def as_light_sleep(awake):
    """Little alpha, twice the slow waves, spindles and K-complexes."""
    alpha = awake.through("filter", 8, 13).data
    slow = awake.through("filter", 2, 6).data
    envelope = np.exp(-(((awake.times - np.c_[3:60:9]) / 0.4) ** 2)).sum(axis=0)
    spindles = np.outer(awake.around("Cz"), 35 * envelope * awake.sine(12.5))
    phases = (awake.times - np.c_[8:60:21]) / 0.25
    complexes = np.outer(awake.around("Fz"), 150 * (phases * np.exp(-(phases**2))).sum(axis=0))
    return awake.plus(slow - 0.8 * alpha + spindles + complexes)


@slow_on_real_eeg
def test_sleep_in_half_of_the_meditation_gets_a_warning(eeg):
    awake = eeg.rest(160, 250)
    halves = [awake.between(0, 100).data, as_light_sleep(awake.between(100, 160)).data]
    awake.save("awake.edf")
    awake.holding(np.hstack(halves)).save("asleep.edf")
    rows = ["awake rest awake.edf 0 40", "awake sit awake.edf 40 160"]
    rows += ["asleep rest asleep.edf 0 40", "asleep sit asleep.edf 40 160"]
    # The simulation has no artifact for an ICA to remove.
    results = clean_all(study_of(*rows, columns="start stop", clean=WITH_ICA if eeg.real else {}))
    assert results["awake"].quality("drowsy_share") == {"rest": 0, "sit": 0}
    expected = {"rest": 0, "sit": 0.5}
    assert results["asleep"].quality("drowsy_share") == pytest.approx(expected, abs=0.1)
    assert "sleep" in results["asleep"].warned
    assert "sleep" not in results["awake"].warned


# Line noise and narrow-band interference


def broadband(eeg, seconds=60):
    """With a floor of noise, as the rest itself has nothing above 45 Hz."""
    rest = eeg.rest(seconds)
    return rest.plus(2 * pink_noise(19, rest))


def test_line_noise_near_the_nyquist_frequency_is_removed(eeg):
    rest = eeg.rest(60, 125)
    humming = rest.plus(np.outer(np.linspace(10, 30, 19), rest.sine(60)))
    assert microvolts_around(clean_one(study_of_signals({"01": humming})), 60) < 0.3


@slow_on_real_eeg
def test_line_noise_at_other_mains_than_declared_is_removed_with_a_warning(eeg):
    rest = broadband(eeg)
    signals = {f"hum{hertz}": rest.plus(hum(rest, hertz)) for hertz in (50, 60)}
    results = clean_all(study_of_signals(signals, line_frequency=60))
    assert "line_frequency is 60 Hz" in results["hum50"].warned
    assert "line_frequency" not in results["hum60"].warned
    assert microvolts_around(results["hum50"], 50) < 0.3


@slow_on_real_eeg
def test_line_noise_that_wanders_or_was_partly_notched_is_removed(eeg):
    rest = broadband(eeg)
    steady = rest.plus(hum(rest, 50))
    signals = {
        "steady": steady,
        "wandering": rest.plus(hum(rest, np.linspace(49.1, 49.7, len(rest.times)))),
        "notched": steady.through("notch_filter", 50, notch_widths=2),
    }
    for cleaned in clean_all(study_of_signals(signals)).values():
        assert max(microvolts_around(cleaned, hertz) for hertz in (50, 100, 150)) < 0.3


@slow_on_real_eeg
def test_line_noise_is_removed_from_epochs_up_to_their_edges(eeg):
    plain = broadband(eeg, 80)
    humming = plain.plus(hum(plain, 49.98, [100]))
    files = [
        plain.save("plain-epo.fif"),
        humming.save("hum-epo.fif"),
        humming.save("whole_raw.fif"),
    ]
    results = clean_all(study_of_files(*files))
    assert max(microvolts_around(cleaned, 50) for cleaned in results.values()) < 0.3
    expected = modes(results["plain"])["magnitude_median"]
    assert modes(results["hum"])["magnitude_median"] == pytest.approx(expected, abs=0.003)


LINE_HERTZ = 157 / 30


def simulated_lines(eeg, condition):
    """A recording with lines at 5.23 Hz and its multiples, and the same without them."""
    plain = eeg.rest(60, 256, person={"closed": 2, "open": 6}[condition])
    return plain.plus(hum(plain, LINE_HERTZ, [20, 12, 3])), plain


def real_lines(eeg, condition):
    """This person's recordings have such lines, which are here levelled with their surroundings."""
    state = {"closed": "EC", "open": "EO"}[condition]
    raw = mne.io.read_raw_edf(DATA / f"mumtaz/HS8{state}.edf", verbose="error")
    data = 1e6 * raw.get_data([f"EEG {name}-LE" for name in CLINICAL])
    lines = Signals(CLINICAL, data, 256).between(5, 125)
    spectrum = np.fft.rfft(lines.data)
    hertz = np.fft.rfftfreq(len(lines.times), 1 / 256)
    for harmonic in (1, 2, 3):
        distance = np.abs(hertz - harmonic * LINE_HERTZ)
        on = distance <= 0.2
        beside = ~on & (distance < 0.5)
        power = np.abs(spectrum) ** 2
        spectrum[:, on] *= np.sqrt(power[:, beside].mean(axis=1) / power[:, on].mean(axis=1))[
            :, None
        ]
    return lines, lines.holding(np.fft.irfft(spectrum))


@slow_on_real_eeg
def test_interference_lines_and_their_harmonics_are_named(eeg):
    recordings = real_lines if eeg.real else simulated_lines
    rows = []
    for condition in ("closed", "open"):
        for subject, signals in zip(("lines", "plain"), recordings(eeg, condition), strict=True):
            rows.append(f"{subject} {condition} {signals.save(f'{subject}_{condition}.edf')}")
    results = clean_all(study_of(*rows))
    assert "5.2 Hz" in results["lines"].warned
    assert "10.5 Hz" in results["lines"].warned
    assert "10.5 Hz" not in results["plain"].warned
    assert results["lines"].quality("line_excess")["closed"] > 15
