"""One participant's dynamic modes: on the whole cap, on each subset, and their tests."""

from functools import partial

import numpy as np

from stillwave.arrays import BoolArray, FloatArray, IntArray
from stillwave.errors import NotApplicable
from stillwave.methods.dynamics.algorithm import Modes
from stillwave.methods.dynamics.analysis.choice import Choice
from stillwave.methods.dynamics.analysis.comparisons import cut_blocks, write_comparisons
from stillwave.methods.dynamics.analysis.electrodes import top_electrodes, write_electrodes
from stillwave.methods.dynamics.analysis.fitting import (
    MIN_WINDOWS,
    Windows,
    band_limited,
    cut,
    fit_modes,
    subspace,
)
from stillwave.methods.dynamics.analysis.subsets import headset_electrodes, listed_electrodes
from stillwave.methods.dynamics.analysis.sweep import failure, write_sweep
from stillwave.methods.dynamics.damping import BAND, lagged_products
from stillwave.methods.dynamics.declaration import ALL, HEADSETS, QUANTITIES, DynamicsSettings
from stillwave.methods.dynamics.features import features
from stillwave.recording.clean_eeg import CleanEEG
from stillwave.recording.subject import Subject
from stillwave.results.features import WindowValues, write_features
from stillwave.results.step import Step
from stillwave.results.tables import Column, write_table

SUBSET_COLUMNS = {
    "subset": Column("The electrode subset, or `all` for the whole cap"),
    "electrodes": Column("The electrodes that were used. For `top`, in order of decreasing weight"),
    "dimensions": Column("Number of principal components in the model", int),
    "windows": Column("Number of windows with a non-singular fit", int),
    "note": Column("Why the subset was skipped"),
}


def analyse(subject: Subject, settings: DynamicsSettings, step: Step) -> None:
    """`window: auto` needs the study's window, as the input `choice`."""
    eeg = subject.eeg
    signal = band_limited(eeg, settings)
    write_sweep(step.folder, signal, settings)
    windows = cut(signal, _window_seconds(subject, settings, step))
    channels = np.arange(len(eeg.channels))
    axes = subspace(windows, channels, settings)
    _describe(windows, axes.shape[1], settings, step)
    if settings.window != "auto" and (failed := failure(signal, settings.window, settings)):
        step.warn(
            f"Windows of {settings.window:g} s do not give stationary residuals: {failed}. The "
            "modes therefore describe the EEG only approximately. See sweep.tsv for other lengths, "
            "and consider changing dynamics.window."
        )
    modes = fit_modes(windows, channels, axes, settings.min_magnitude)
    _require_modes(windows, modes)

    values = _refit(windows, modes, axes.shape[1], settings, step)
    values["alpha_products"], lag = _alpha_products(windows)
    shared = {"rate": np.array(signal.eeg.rate), "seconds": np.array(windows.seconds)}
    shared["alpha_lag"] = np.array(lag)
    saved = WindowValues(windows.conditions, _times(eeg, windows), values, shared)
    places = eeg.places(saved.times - windows.seconds / 2, windows.seconds)
    weights = modes.weights.astype(np.float16)
    np.savez(step.folder / "weights.npz", weights=weights, channels=eeg.channels)
    write_features(step.folder, saved, places, partial(features, settings=settings))
    write_electrodes(step.folder, windows, places, modes, settings.top_electrodes)
    write_comparisons(saved, subject.contrasts, settings, step)


def _window_seconds(subject: Subject, settings: DynamicsSettings, step: Step) -> float:
    if settings.window != "auto":
        return settings.window
    choice = Choice.load(subject.inputs["choice"]) if "choice" in subject.inputs else Choice(None)
    if choice.seconds is None:
        raise NotApplicable(
            "None of the lengths in dynamics.sweep.windows could be tested; sweep.tsv gives the "
            "reasons. Change those lengths, or set dynamics.window to a number of seconds."
        )
    if choice.passed:
        step.note(
            f"The window length is {choice.seconds:g} s, the longest that gives stationary "
            "residuals in every participant."
        )
    else:
        step.warn(
            "No window length gives stationary residuals in every participant. The length that "
            f"came closest, {choice.seconds:g} s, was used."
        )
    return choice.seconds


def _describe(windows: Windows, dimensions: int, settings: DynamicsSettings, step: Step) -> None:
    eeg = windows.signal.eeg
    low, high = windows.signal.band
    independent = windows.independent_samples
    step.note(
        f"The EEG was cut into {len(windows.starts)} windows of {windows.length} samples at "
        f"{eeg.rate:.4g} Hz. The signal spans {low:g} to {high:.3g} Hz, so each window has about "
        f"{independent:.0f} independent samples. The model was fitted to the first {dimensions} "
        f"principal components of the {len(eeg.channels)} electrodes (data rank {eeg.rank})."
    )
    if eeg.rate < 0.999 * settings.rate:
        step.warn(
            f"The modes were fitted at the recording's {eeg.rate:.4g} Hz, below dynamics.rate. "
            "Mode magnitudes cannot be compared across sampling rates. Lower dynamics.rate."
        )
    if dimensions > independent:
        step.warn(
            f"The model has {dimensions} dimensions, but a window has only {independent:.0f} "
            "independent samples, so the modes mostly describe the filter. Set "
            "dynamics.dimensions to auto."
        )


def _require_modes(windows: Windows, modes: Modes) -> None:
    oscillating = windows.conditions[np.isfinite(modes.magnitude[:, 0])]
    for condition in windows.signal.eeg.conditions:
        if (count := np.sum(oscillating == condition)) < MIN_WINDOWS:
            raise NotApplicable(
                f'Only {count} windows of "{condition}" have an oscillating mode, and '
                f"{MIN_WINDOWS} are needed. Record for longer, or lower dynamics.min_magnitude."
            )


def _refit(
    windows: Windows, whole_cap: Modes, dimensions: int, settings: DynamicsSettings, step: Step
) -> dict[str, FloatArray]:
    """Fit each subset, write `subsets.tsv`, and return the magnitudes and frequencies of all."""
    names = np.array(windows.signal.eeg.channels)
    everywhere = np.ones(len(windows.starts), bool)
    fits = {ALL: (names, dimensions, everywhere, whole_cap)}
    skipped = []
    for subset in settings.subset_names:
        try:
            channels, used = _electrodes(subset, windows, whole_cap, settings)
            axes = subspace(windows, channels, settings)
            tested = windows.take(np.flatnonzero(used))
            modes = fit_modes(tested, channels, axes, settings.min_magnitude)
            fits[subset] = names[channels], axes.shape[1], used, modes
        except NotApplicable as problem:
            tell = step.warn if subset in settings.own_subsets else step.note
            tell(f'The electrode subset "{subset}" was skipped. {problem}')
            skipped.append({"subset": subset, "note": str(problem)})

    values = {}
    rows = []
    for subset, (electrodes, count, used, modes) in fits.items():
        if singular := np.sum(~modes.fitted):
            step.warn(
                f'{singular} windows with a singular fit were excluded (electrodes: "{subset}").'
            )
        for quantity in QUANTITIES:
            values[f"{subset}.{quantity}"] = np.full((len(used), count // 2), np.nan)
            values[f"{subset}.{quantity}"][used] = getattr(modes, quantity)
        described = {"electrodes": ", ".join(electrodes), "windows": modes.fitted.sum()}
        rows.append({"subset": subset, "dimensions": count} | described)
    write_table(step.folder / "subsets.tsv", [*rows, *skipped], SUBSET_COLUMNS)
    return values


def _electrodes(
    subset: str, windows: Windows, whole_cap: Modes, settings: DynamicsSettings
) -> tuple[IntArray, BoolArray]:
    """A subset's channels, and the windows that it may be tested on."""
    eeg = windows.signal.eeg
    everywhere = np.ones(len(windows.starts), bool)
    if subset in HEADSETS:
        return headset_electrodes(subset, eeg.channels, eeg.positions), everywhere
    if subset in settings.own_subsets:
        return listed_electrodes(settings.own_subsets[subset], eeg.channels), everywhere
    if not settings.pick_share:
        return top_electrodes(whole_cap, everywhere, settings.top_electrodes), everywhere
    blocks = cut_blocks(windows.conditions, settings.block_seconds / windows.seconds)
    picking = (blocks * settings.pick_share + 1e-9) % 1 < settings.pick_share
    if picking.all():
        raise NotApplicable(
            "All windows were used to select its electrodes, so none is left to test. Shorten "
            "dynamics.block_seconds."
        )
    return top_electrodes(whole_cap, picking, settings.top_electrodes), ~picking


def _alpha_products(windows: Windows) -> tuple[FloatArray, float]:
    """Each window's sums of `lagged_products`, as real numbers. NaN without alpha in the band."""
    eeg = windows.signal.eeg
    low, high = windows.signal.band
    by_segment = [lagged_products(eeg.data[:, s.start : s.stop], eeg.rate) for s in eeg.stretches]
    products = np.vstack([segment_products for segment_products, _ in by_segment])
    _, lag = by_segment[0]
    sums = products[windows.starts[:, None] + np.arange(windows.length)].sum(axis=1).view(float)
    if low > BAND[0] + 1 or high < BAND[1] - 1:
        return np.full_like(sums, np.nan), lag
    return sums, lag


def _times(eeg: CleanEEG, windows: Windows) -> FloatArray:
    """The windows' centres in seconds of `eeg`, which also counts the rejected segments."""
    fitted = windows.signal.eeg
    firsts = np.array([segment.start for segment in fitted.stretches])
    shifts = (
        np.array([segment.start for segment in eeg.stretches]) / eeg.rate - firsts / fitted.rate
    )
    segment = np.searchsorted(firsts, windows.starts, "right") - 1
    return np.asarray((windows.starts + windows.length / 2) / fitted.rate + shifts[segment])
