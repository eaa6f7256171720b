"""pyprep and autoreject, each with ICA and ICLabel. This runs in the peers' environment.

Arguments: the peer's name, then for each recording its file and its mains frequency.
Each result is written beside its recording.
"""

import sys
from functools import partial
from pathlib import Path

import mne
import numpy as np
import onnxruntime
from autoreject import AutoReject
from mne_icalabel import label_components
from numpy.typing import NDArray
from pyprep import PrepPipeline

from benchmarks.measuring import timed

ARTIFACTS = ("eye blink", "heart beat", "muscle artifact", "line noise", "channel noise")
MIN_PROBABILITY, MAX_COMPONENTS, EPOCH_SECONDS = 0.8, 30, 2

# (channels, samples) in volts, and which samples were kept.
Output = tuple[NDArray[np.float64], NDArray[np.bool_]]


def read(file: Path) -> mne.io.Raw:
    return mne.io.read_raw_fif(file, preload=True).set_montage("colin27_1005")


def harmonics(raw: mne.io.Raw, mains: float) -> NDArray[np.float64]:
    return np.arange(mains, raw.info["sfreq"] / 2 - 2, mains, dtype=float)


def in_iclabel_band(raw: mne.io.Raw) -> mne.io.Raw:
    return raw.filter(1, 100 if raw.info["sfreq"] > 200 else None)


def labelled_ica(data: mne.io.Raw | mne.Epochs, rank: int) -> mne.preprocessing.ICA:
    """Extended infomax by Picard, with ICLabel's artifacts marked for removal."""
    extended = {"ortho": False, "extended": True}
    count = min(rank, MAX_COMPONENTS)
    ica = mne.preprocessing.ICA(count, method="picard", fit_params=extended, random_state=0)
    labelled = label_components(data, ica.fit(data), "iclabel")
    is_artifact = np.isin(labelled["labels"], ARTIFACTS) & (
        labelled["y_pred_proba"] >= MIN_PROBABILITY
    )
    ica.exclude = np.flatnonzero(is_artifact).tolist()
    return ica


def with_pyprep(file: Path, mains: float) -> Output:
    """PREP with its defaults, then the ICA. Channels that stay noisy are interpolated last."""
    raw = read(file)
    settings = {"ref_chs": "eeg", "reref_chs": "eeg", "line_freqs": harmonics(raw, mains)}
    prep = PrepPipeline(raw, settings, raw.get_montage(), random_state=0).fit()
    raw = in_iclabel_band(prep.raw).set_eeg_reference("average")
    rank = len(raw.ch_names) - len({*prep.interpolated_channels, *raw.info["bads"]}) - 1
    labelled_ica(raw, rank).apply(raw)
    return raw.interpolate_bads().get_data(), np.ones(raw.n_times, bool)


def with_autoreject(file: Path, mains: float) -> Output:
    """As its example "Preprocessing workflow with autoreject and ICA", with ICLabel as the eye."""
    raw = read(file)
    raw = in_iclabel_band(raw.notch_filter(harmonics(raw, mains))).set_eeg_reference("average")
    epochs = mne.make_fixed_length_epochs(raw, EPOCH_SECONDS, preload=True)
    new_rejector = partial(AutoReject, n_interpolate=[1, 2, 3, 4], random_state=0, verbose=False)
    first = new_rejector().fit(epochs).get_reject_log(epochs)
    labelled_ica(epochs[~first.bad_epochs], len(raw.ch_names) - 1).apply(epochs)
    repaired, second = new_rejector().fit_transform(epochs, return_log=True)
    kept = np.repeat(~second.bad_epochs, len(epochs.times))
    data = np.zeros((len(raw.ch_names), raw.n_times))
    data[:, kept] = np.hstack(repaired.get_data())
    return data, kept


def keep_iclabel_to_one_thread() -> None:
    """mne-icalabel takes no options, and idle threads would add to the processor time."""
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    onnxruntime.InferenceSession = partial(onnxruntime.InferenceSession, sess_options=options)


def main(peer: str, *arguments: str) -> None:
    mne.set_log_level("error")
    keep_iclabel_to_one_thread()
    clean = {"pyprep": with_pyprep, "autoreject": with_autoreject}[peer]
    for number, (name, mains) in enumerate(zip(arguments[::2], arguments[1::2], strict=True)):
        file = Path(name)
        # The very first run pays for lazy imports.
        seconds, (data, kept) = timed(partial(clean, file, float(mains)), 1 if number else 2)
        np.savez(file.with_suffix(f".{peer}.npz"), data=data * 1e6, kept=kept, seconds=seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])
