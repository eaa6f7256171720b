"""Filtering, artifact ICA and its application, against mne-bids-pipeline on one BIDS study.

Both fit the ICA to 128 samples a second, and neither draws.
The peer is installed into `.venv-peer`, or into the folder that STILLWAVE_PEER names.
"""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import mne
import mne_bids
import numpy as np
import yaml

from benchmarks.measuring import Result
from benchmarks.studies import cost_of, meditator, peer_programs, snakemake_seconds
from stillwave.arrays import FloatArray

SUBJECTS, RATE, SECONDS = ("01", "02"), 1024, 600
PEER_CONFIG = """
bids_root, deriv_root = {bids!r}, {output!r}
ch_types, task, task_is_rest = ["eeg"], "sit", True
eeg_template_montage = "biosemi64"
l_freq, h_freq, notch_freq, raw_resample_sfreq = 1.0, 100.0, [50.0, 100.0], 512
rest_epochs_duration, rest_epochs_overlap, epochs_tmin, epochs_tmax, baseline = 2, 0, 0, 2, None
spatial_filter, ica_algorithm, ica_n_components = "ica", "picard-extended_infomax", 30
ica_l_freq, ica_h_freq, ica_use_icalabel = 1.0, 100.0, True
ica_use_ecg_detection = ica_use_eog_detection = False
ica_icalabel_include = ("brain", "other")
run_source_estimation, ica_decim = False, 4
"""
PEER_STEPS = "data_quality,frequency_filter,fit_ica,find_ica_artifacts,make_epochs,apply_ica"


def write_bids(root: Path) -> list[FloatArray]:
    """Write the study, and give each participant's planted blinks at Fp1, at 512 Hz."""
    blinks = []
    for subject in SUBJECTS:
        scene = meditator("biosemi64", RATE, SECONDS, seed=int(subject))
        raw = scene.to_raw()
        # The peer finds no bad EEG channels, so both are told of them.
        raw.info["bads"], raw.info["line_freq"] = list(scene.bad_channels), 50
        path = mne_bids.BIDSPath(subject, task="sit", datatype="eeg", root=root)
        raw.set_annotations(None)
        mne_bids.write_raw_bids(
            raw, path, format="BrainVision", allow_preload=True, verbose="error"
        )
        source = scene.sources["blinks"]
        course = (source.map - source.map.mean())[0] * source.course[:: RATE // 512]
        blinks.append(mne.filter.filter_data(course, 512, 1, None, verbose="error"))
    return blinks


def blink_change_db(files: list[Path], blinks: list[FloatArray]) -> float:
    """How much of the planted blinks is left at Fp1, in the worst participant."""
    left = []
    for file, blink in zip(files, blinks, strict=True):
        raw = mne.io.read_raw_fif(file, preload=True, verbose="error")
        data = raw.get_data("eeg", exclude="bads") * 1e6
        left.append(abs((data[0] - data.mean(axis=0)) @ blink / (blink @ blink)))
    return float(20 * np.log10(max(left)))


def measure() -> Iterator[Result]:
    programs = peer_programs("mne-bids-pipeline==1.10.1", "mne-icalabel", "onnxruntime")
    with TemporaryDirectory() as name:
        folder = Path(name)
        blinks = write_bids(folder / "bids")
        config = {"recordings": "bids", "line_frequency": 50, "clean": {"lowpass": 100}}
        (folder / "config.yaml").write_text(yaml.safe_dump(config))
        ours = snakemake_seconds(folder, *(f"results/sub-{s}/clean/status.json" for s in SUBJECTS))
        places = {"bids": str(folder / "bids"), "output": str(folder / "peer")}
        (folder / "peer.py").write_text(PEER_CONFIG.format(**places))
        steps = ",".join(f"preprocessing/{step}" for step in PEER_STEPS.split(","))
        peer = (programs / "python", "-m", "benchmarks.peer_pipeline", folder / "peer.py", steps)
        theirs = cost_of(*peer, *SUBJECTS).seconds
        left = [
            blink_change_db(sorted(folder.glob(pattern)), blinks)
            for pattern in ("results/*/clean/*_clean_raw.fif", "peer/*/eeg/*proc-clean_raw.fif")
        ]
    work = f"Cleaning {len(SUBJECTS)} × 10 min of 64 channels, against mne-bids-pipeline"
    yield Result(work, theirs / ours, "×", 5, detail=f"{ours:.0f} s against {theirs:.0f} s")
    detail = f"the peer leaves {left[1]:.0f} dB"
    yield Result("The same: planted blinks left at Fp1", left[0], "dB", -20, True, detail)
