import mne
import numpy as np
import pytest

from stillwave.errors import UnusableData
from stillwave.recording.channels import identify_channels
from stillwave.recording.formats.contents import from_raw
from stillwave.results.step import Messages
from stillwave.signals.head import posterior
from support import reading


def identify(labels, montage="auto"):
    raw = mne.io.RawArray(
        np.ones((len(labels), 9)), mne.create_info(labels, 99, "eeg"), verbose="error"
    )
    channels, cap = identify_channels(from_raw("x.edf", raw, Messages()), reading(montage=montage))
    return {channel.label: (channel.name, channel.type) for channel in channels}, cap


def sockets(banks):
    return [f"{bank}{number}" for bank in banks for number in range(1, 33)]


def test_spellings_become_one_name():
    read, _ = identify(["EEG FP1-REF", "Fc5.", "T3", "O1..", "EEG Cz-M1Ref", "FPz"])
    assert [name for name, _ in read.values()] == ["Fp1", "FC5", "T7", "O1", "Cz", "Fpz"]


@pytest.mark.parametrize(
    ("label", "kind"),
    [
        *[(label, "misc") for label in ("EXG1", "GSR1", "Resp", "EEG A2-A1", "Right AUX", "Foo")],
        *[("ECG ECG", "ecg"), ("EKG", "ecg"), ("VEOGo", "eog"), ("EMG chin", "emg")],
    ],
)
def test_other_signals_are_not_eeg(label, kind):
    assert identify(["Fz", "Cz", "Pz", label])[0][label] == (label, kind)


def test_biosemi_128_sockets_are_never_ten_twenty_sites():
    _, cap = identify([*sockets("ABCD"), "EXG1"])
    assert cap.name == "biosemi128"
    np.testing.assert_allclose(cap.places["A1"], [0, 0, 1], atol=1e-6)
    assert cap.places["C3"][0] > 0


@pytest.mark.parametrize(("banks", "socket", "name"), [("A", "A32", "Cz"), ("AB", "A29", "Oz")])
def test_biosemi_sockets_get_their_sites(banks, socket, name):
    assert identify(sockets(banks))[0][socket] == (name, "eeg")


def test_egi_reference_is_the_vertex():
    read, cap = identify([*(f"E{n}" for n in range(1, 129)), "VREF"])
    assert (cap.name, read["VREF"]) == ("GSN-HydroCel-129", ("Cz", "eeg"))


def test_the_posterior_region_is_the_parietal_and_occipital_rows():
    names = ["Fz", "C3", "Cz", "CPz", "T7", "P3", "Pz", "P7", "O1"]
    _, cap = identify(names)
    behind = posterior(np.array([cap.places[name] for name in names]))
    assert [names[index] for index in behind] == ["P3", "Pz", "P7", "O1"]


@pytest.mark.parametrize(
    ("labels", "montage", "message"),
    [
        (["Ch1", "Ch2", "Ch3"], "auto", "fit no known cap"),
        (["Fp1-F7", "F7-T3", "T3-T5"], "auto", "is a bipolar recording"),
        (["T3", "T7", "Cz"], "auto", "2 channels for the electrode T7"),
        (["Fz", "Cz", "Pz"], "biosemi128", "Only 0 channels"),
    ],
)
def test_no_position_is_guessed(labels, montage, message):
    with pytest.raises(UnusableData, match=message):
        identify(labels, montage)
