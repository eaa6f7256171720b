import mne
import numpy as np
import pytest
from mne_icalabel.iclabel import iclabel_label_components
from scipy import signal

from stillwave.cleaning.applying.clean_file import save_clean_session
from stillwave.cleaning.applying.verdicts import judge_components
from stillwave.cleaning.flagging.subject import prepared_sessions
from stillwave.cleaning.ica.decomposition import Decomposition
from stillwave.cleaning.ica.iclabel import class_probabilities
from stillwave.cleaning.marks import Marks
from stillwave.errors import UnusableData
from stillwave.recording.caps import eeg_info
from stillwave.recording.clean_eeg import load_clean_eeg
from stillwave.simulation.artifacts import add_blinks, break_channel
from stillwave.simulation.brain import rhythm
from stillwave.study.settings.cleaning import ArtifactSettings
from support import DEFAULTS, background, clean, scene_rows


@pytest.fixture(scope="module")
def blinking(tmp_path_factory):
    """The scene, its rows, and its data cleaned without an ICA."""
    folder = tmp_path_factory.mktemp("blinking")
    scene = background(rest=90)
    scene.add("alpha", scene.head.radial_map(80, 180), 12 * rhythm(scene, 10))
    add_blinks(scene)
    break_channel(scene, "C3", "noisy")
    rows = scene_rows(scene, folder / "a.edf")
    return scene, rows, clean(folder, rows, ica={"algorithm": None}).eeg


def band_db(eeg, channel, low, high):
    frequencies, density = signal.welch(
        eeg.data[eeg.channels.index(channel)], eeg.rate, nperseg=512
    )
    return 10 * np.log10(density[(frequencies >= low) & (frequencies <= high)].sum())


@pytest.mark.parametrize(
    "ica", [{}, {"algorithm": "fastica", "components": 0.95}, {"interpolate_first": True}]
)
def test_blinks_go_and_alpha_stays(tmp_path, blinking, ica):
    _, rows, before = blinking
    cleaned = clean(tmp_path, rows, ica=ica)
    after = cleaned.eeg
    blinks, alpha = (
        band_db(after, *b) - band_db(before, *b) for b in (("Fp1", 1, 4), ("Oz", 8, 12))
    )
    print(f"Blinks {blinks:.1f} dB, alpha {alpha:.2f} dB")
    assert blinks < -6
    assert abs(alpha) < 1
    assert after.rank == 32 - 1 - 1 - cleaned.table("components")["removed"].sum()
    restored = load_clean_eeg(cleaned.folder, restore=DEFAULTS["clean"]["artifacts"]["remove"])
    np.testing.assert_allclose(restored.data, before.data, atol=1e-3)


def test_removing_no_component_changes_nothing(tmp_path, blinking):
    _, rows, before = blinking
    after = clean(tmp_path, rows, ica={"components": 10}, artifacts={"remove": []}).eeg
    np.testing.assert_array_equal(after.data, before.data)


def test_blinks_go_in_the_recorded_reference_too(tmp_path, blinking):
    scene, rows, _ = blinking
    after = clean(tmp_path, rows, ica={"components": 12}, reference="recorded").eeg
    likeness = np.corrcoef(after.data.mean(axis=0), scene.sources["blinks"].course)[0, 1]
    assert abs(likeness) < 0.1


def test_interpolation_and_reference_equal_mnes(tmp_path, blinking):
    cleaned = clean(tmp_path, blinking[1], ica={"algorithm": None}, reference=["T3", "T8"])
    ((prepared, _),) = prepared_sessions(tmp_path / "prepare", tmp_path)
    save_clean_session(prepared, Marks.load(tmp_path / "prepare", "1"), "recorded", tmp_path)
    raw = mne.io.read_raw(tmp_path / "ses-1_clean_raw.fif", preload=True, verbose="error")
    raw.info["bads"] = ["C3"]
    raw.interpolate_bads(verbose="error").set_eeg_reference(["T7", "T8"], verbose="error")
    np.testing.assert_allclose(cleaned.eeg.data, raw.get_data() * 1e6, atol=0.01)


def test_too_little_data_skips_the_ica_and_says_so(tmp_path):
    cleaned = clean(tmp_path, scene_rows(background(rest=15), tmp_path / "a.edf"))
    assert cleaned.table("components").empty
    assert any("Artifact ICA was skipped" in text for text in cleaned.messages)


def test_eog_and_ecg_decide_where_iclabel_is_unsure():
    unsure, brain = [0.3, 0, 0.1, 0.2, 0, 0, 0.4], [0.95, 0, 0.05, 0, 0, 0, 0]
    probabilities = np.array([unsure, unsure, unsure, brain])
    eog, ecg, looks = [0.9, 0, 0, 0.9], [0, 0.6, 0, 0], np.zeros((4, 7), bool)
    ica = Decomposition(None, None, probabilities, eog, ecg, np.zeros(4), looks, unsure=False)
    verdicts = judge_components(ica, ArtifactSettings(**DEFAULTS["clean"]["artifacts"]))
    expected = [("eye", True), ("heart", True), ("other", False), ("brain", False)]
    assert [(verdict.label, verdict.removed) for verdict in verdicts] == expected


def test_sessions_are_cleaned_apart_and_pooled_on_shared_electrodes(tmp_path):
    first, second = background(rest=20), background("biosemi64", rate=512, calm=20)
    break_channel(first, "C3", "flat")
    rows = scene_rows(first, tmp_path / "a.edf")
    rows += [r.model_copy(update={"session": "2"}) for r in scene_rows(second, tmp_path / "b.edf")]
    cleaned = clean(tmp_path, rows)
    bad = cleaned.table("channels").query("status == 'bad'")
    # The contrast is between the sessions, so both must lose the electrode.
    assert bad[["session", "name"]].to_numpy().tolist() == [["1", "C3"], ["2", "C3"]]
    eeg = cleaned.eeg
    assert (eeg.data.shape, eeg.conditions) == ((32, 40 * 256), ["calm", "rest"])


def test_labels_on_one_thread_equal_mne_icalabels(blinking):
    scene = blinking[0]
    info = eeg_info(scene.head.channels, scene.head.positions, scene.rate)
    raw = mne.io.RawArray(scene.data[:, :5000] * 1e-6, info, verbose="error")
    ica = mne.preprocessing.ICA(4, method="picard", rng=0).fit(raw, verbose="error")
    with pytest.warns(RuntimeWarning):
        expected = iclabel_label_components(raw, ica, backend="onnx")
    np.testing.assert_allclose(class_probabilities(raw, ica), expected, atol=1e-5)


def test_a_rate_too_low_for_iclabel_skips_the_ica(tmp_path, blinking):
    messages = clean(tmp_path, blinking[1], rate=80).messages
    assert any("ICLabel needs a sampling rate of 100 Hz" in text for text in messages)


def test_sockets_are_not_pooled_with_ten_twenty_sites_of_the_same_name(tmp_path):
    rows = [
        row.model_copy(update={"session": cap})
        for cap in ("biosemi64", "biosemi128")
        for row in scene_rows(background(cap, 128, rest=12), tmp_path / f"{cap}.edf")
    ]
    with pytest.raises(UnusableData, match="different layouts"):
        clean(tmp_path, rows)
