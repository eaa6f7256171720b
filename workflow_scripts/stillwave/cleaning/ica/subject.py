"""Step 5: fit the artifact ICA and describe its components. Nothing is removed here."""

import warnings
from pathlib import Path

import mne
import numpy as np
import picard  # noqa: F401 - MNE fits with these two. The pins and the provenance go by imports.
import sklearn.decomposition  # noqa: F401

from stillwave.arrays import BoolArray, FloatArray
from stillwave.cleaning.blinks import eye_weights
from stillwave.cleaning.channel_table import good_channels
from stillwave.cleaning.flagging.subject import prepared_sessions
from stillwave.cleaning.ica.decomposition import CLASSES, Decomposition
from stillwave.cleaning.ica.evidence import MIN_MUSCLE_TOP, blink_locking, own_evidence
from stillwave.cleaning.ica.iclabel import class_probabilities
from stillwave.cleaning.ica.training import ICLABEL_BAND, training_data
from stillwave.cleaning.interpolation import interpolation_matrix, reference_matrix
from stillwave.cleaning.marks import Marks
from stillwave.cleaning.samples import Wide
from stillwave.recording.caps import eeg_info
from stillwave.recording.session import Session
from stillwave.results.step import Step, derive_seed
from stillwave.results.versions import ICLABEL_PACKAGES
from stillwave.signals.intervals import touched
from stillwave.signals.rank import covariance, measured_rank
from stillwave.study.settings.cleaning import IcaSettings

MIN_CHANNELS = 8
MIN_SECONDS = 30
MIN_RATE = 100
MIN_BLINKS = 5
SAMPLES_PER_WEIGHT = 20
FIT_RATE = 128
MAX_ITERATIONS = 500
FOREHEAD = 0.9  # Towards the nose, on the unit sphere: Fp1, Fpz and Fp2.


def fit_subject(prepared: Path, settings: IcaSettings, step: Step) -> None:
    for session, wide in prepared_sessions(prepared, step.folder):
        good, marks = good_channels(prepared, session), Marks.load(prepared, session.name)
        training = wide if settings.wide_band else None
        fit_session(session, good, marks, training, settings, step).save(step.folder, session.name)


def fit_session(
    session: Session,
    good: BoolArray,
    marks: Marks,
    wide: Wide | None,
    settings: IcaSettings,
    step: Step,
) -> Decomposition:
    """Fit on the clean time of all conditions together, blind to them.

    `wide` is that time in ICLabel's band, with its rate, to use instead of the session's.
    """
    seconds = sum(stop - start for start, stop in session.timeline.clean_segments()) / session.rate
    if settings.algorithm is None:
        step.note("Artifact ICA is switched off.")
        return Decomposition.empty(len(good))
    if good.sum() < MIN_CHANNELS or seconds < MIN_SECONDS:
        # A headband never has an ICA, so there is nothing to look at.
        report = step.warn if len(good) >= MIN_CHANNELS else step.note
        report(
            f"Artifact ICA was skipped. It needs {MIN_CHANNELS} good channels "
            f"and {MIN_SECONDS} clean seconds, and had {good.sum()} and {seconds:.0f}."
        )
        return Decomposition.empty(len(good))

    if session.rate < MIN_RATE:
        step.warn(
            f"Artifact ICA was skipped. ICLabel needs a sampling rate of {MIN_RATE} Hz or more."
        )
        return Decomposition.empty(len(good))

    training, rate = wide or training_data(session)
    eeg, auxiliary = training[: len(good)], training[len(good) :]
    used = np.ones_like(good) if settings.interpolate_first else good
    names = [name for name, use in zip(session.channels, used, strict=True) if use]
    fill = interpolation_matrix(session, good) if settings.interpolate_first else np.eye(len(good))
    to_input = reference_matrix(names, "average") @ fill[used]
    # ICLabel learnt from electrodes on a sphere around the origin.
    info = eeg_info(names, session.positions[used], rate, centre=np.zeros(3))
    raw = mne.io.RawArray(to_input @ eeg * 1e-6, info, verbose="error")
    ica = _fit(raw, marks.rounding, settings, derive_seed(step.seed, session.name), step)

    unmixing = ica.unmixing_matrix_ @ ica.pca_components_[: ica.n_components_] @ to_input
    sources = unmixing @ eeg
    scale = sources.std(axis=1, keepdims=True)
    unmixing, sources = unmixing / scale, sources / scale
    # Regression gives each source's weight at the channels in the recording's own reference.
    mixing = np.linalg.solve(sources @ sources.T, sources @ eeg.T).T
    kinds = np.array(list(session.auxiliary.values()), str)
    eog, ecg = (_largest_correlation(sources, auxiliary[kinds == k]) for k in ("eog", "ecg"))
    probabilities = class_probabilities(raw, ica)
    step.used_packages |= ICLABEL_PACKAGES
    if "eog" not in kinds:
        # The forehead stands in for an EOG lead, but only where ICLabel leans to the eyes.
        forehead = raw.get_data()[session.positions[used, 1] > FOREHEAD]
        leaning = probabilities[:, CLASSES.index("eye")] > probabilities[:, CLASSES.index("brain")]
        eog = _largest_correlation(sources, forehead) * leaning
    (low, top), (highpass, lowpass) = marks.recorded_band, marks.pass_band
    band = (low, top) if wide else (max(low, highpass), min(top, lowpass))
    return Decomposition(
        unmixing,
        mixing,
        probabilities,
        eog,
        ecg,
        blinks=_blink_shares(session, good, marks, unmixing, mixing),
        looks=own_evidence(sources, mixing[good], session.positions[good], rate, band[1]),
        unsure=_lacks_the_band(band, step),
    )


def _blink_shares(
    session: Session, good: BoolArray, marks: Marks, unmixing: FloatArray, mixing: FloatArray
) -> FloatArray:
    """Judged on the clean time, thinned out. A few blinks are too easily something else."""
    timeline, weights = session.timeline, eye_weights(session.positions, good)
    samples = np.concatenate([np.arange(a, b, 4) for a, b in timeline.clean_segments()])
    if (~touched(np.array(marks.blinks, int), 1, timeline.bad)).sum() < MIN_BLINKS:
        return np.zeros(len(unmixing))
    half = round(0.25 * session.rate)
    blinking = touched(samples, 1, [(peak - half, peak + half) for peak in marks.blinks])
    eeg = session.eeg[:, samples]
    sources = unmixing.astype(np.float32) @ eeg
    return blink_locking(sources, blinking, weights.astype(np.float32) @ eeg, weights @ mixing)


def _lacks_the_band(band: tuple[float, float], step: Step) -> bool:
    if band[0] <= 2 * ICLABEL_BAND[0] and band[1] >= 0.9 * ICLABEL_BAND[1]:
        return False
    report = step.warn if band[0] > 2 * ICLABEL_BAND[0] or band[1] < MIN_MUSCLE_TOP else step.note
    report(
        "ICLabel was trained on data from 1 to 100 Hz, but these data cover only about "
        f"{band[0]:.0f} to {band[1]:.0f} Hz, so its labels are less reliable."
    )
    return True


def _fit(
    raw: mne.io.RawArray, rounding: float, settings: IcaSettings, seed: int, step: Step
) -> mne.preprocessing.ICA:
    # ICA ignores the order of samples, so skipping some needs no filter.
    skip = max(1, round(raw.info["sfreq"] / FIT_RATE))
    products = covariance(raw.get_data())
    wanted = settings.components
    if wanted < 1:
        variances = np.linalg.eigvalsh(products)[::-1]
        wanted = int(np.searchsorted(np.cumsum(variances) / variances.sum(), wanted)) + 1
    supported = np.sqrt(raw.n_times / skip / SAMPLES_PER_WEIGHT)
    count = max(2, int(min(wanted, measured_rank(1e12 * products, rounding), supported)))
    options = {"ortho": False, "extended": True, "tol": 1e-3}
    ica = mne.preprocessing.ICA(
        count,
        method="picard" if settings.algorithm == "infomax" else "fastica",
        fit_params=options if settings.algorithm == "infomax" else None,
        max_iter=MAX_ITERATIONS,
        rng=seed,
        verbose="error",
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*did not converge")
        ica.fit(raw, decim=skip, verbose="error")
    ended = "did not converge in" if ica.n_iter_ >= MAX_ITERATIONS - 1 else "converged in"
    step.note(f"Artifact ICA with {count} components {ended} {ica.n_iter_} iterations.")
    return ica


def _largest_correlation(sources: FloatArray, channels: FloatArray) -> FloatArray:
    live = channels[channels.std(axis=1) > 0]
    correlations = np.corrcoef(sources, live)[: len(sources), len(sources) :]
    return np.asarray(np.abs(correlations).max(axis=1, initial=0))
