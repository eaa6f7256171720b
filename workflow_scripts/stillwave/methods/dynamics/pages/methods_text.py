"""The dynamic modes, for a methods section."""

from collections.abc import Iterator

from stillwave.drawing.numbers import counted
from stillwave.drawing.prose import hertz, listing, percent, quoted, typical
from stillwave.drawing.view import MethodResults
from stillwave.methods.dynamics.declaration import ALL, HEADSETS, DynamicsSettings
from stillwave.results.features import WindowValues
from stillwave.results.significance import LEVEL

REFERENCES = (
    "van Engen F (2022). Assessing meditation through electroencephalographic data: a dynamical "
    "systems approach. MSc thesis, Delft University of Technology.",
)


def summary(settings: DynamicsSettings, results: MethodResults) -> str:
    return (
        f"Following van Engen (2022), the EEG was band-pass filtered at {hertz(settings.band)} and "
        "reduced to its principal components, and a first-order vector autoregressive model was "
        "fitted to each short window. Each conjugate pair of eigenvalues defined a mode with a "
        "magnitude and a frequency, and the medians of both were computed for each condition. "
        "Alpha damping, a measure introduced by Stillwave, was the decay rate of the "
        "autocovariance of the alpha-band signal."
    )


def paragraphs(settings: DynamicsSettings, results: MethodResults) -> Iterator[str]:
    yield _model(settings) + _as_fitted(results)
    yield (
        "Alpha damping is a measure introduced by Stillwave, and is not part of van Engen (2022). "
        "The autocovariance of the 6–15 Hz analytic signal was summed over electrodes, at a lag "
        "of about 1/16 s and at twice that lag. Damping, per second, was the natural logarithm of "
        "the ratio of the first modulus to the second, divided by the lag."
    )
    yield _sweep(settings)
    yield (
        "Within each participant, the distributions of mode magnitude and frequency were compared "
        "between conditions with two-sided and one-sided Kolmogorov–Smirnov tests. This was done "
        "for all modes together, for each rank, for the modes with the highest magnitude, the "
        "lowest magnitude and the magnitude nearest 1, and for those with the highest and lowest "
        "frequency. As in the published method, each test was averaged over "
        f"{counted(settings.resamples, 'bootstrap resample')}. In addition, a p-value was obtained "
        f"from {settings.permutations} permutations of whole {settings.block_seconds:g} s blocks. "
        "A one-sided result was counted only if the two-sided test was significant "
        f"(p < {LEVEL}, uncorrected). To assess drift, the same tests compared the later part of "
        "the baseline with the earlier part. Electrodes were ranked by the mean modulus of their "
        "entry in a mode's eigenvector, after scaling its largest entry to 1. The first "
        f"{settings.top_electrodes} were the participant's top electrodes."
    )
    if subsets := [_subset(name, settings) for name in settings.subset_names]:
        yield (
            "Where the cap had suitable electrodes, the model fit and the tests of all modes were "
            "repeated on electrode subsets, which kept the cleaning and reference of the whole "
            f"cap. The subsets were: {'; '.join(subsets)}."
        )


def _model(settings: DynamicsSettings) -> str:
    window = "windows, whose length was chosen as described below"
    if settings.window != "auto":
        window = f"{settings.window:g} s windows"
    dimensions = f"{settings.dimensions}"
    if settings.dimensions == "auto":
        dimensions = "the product of bandwidth and window duration"
    return (
        "For the dynamic modes (van Engen, 2022), the clean EEG was downsampled to "
        f"{settings.rate:g} Hz if its rate was higher, band-pass filtered at "
        f"{hertz(settings.band)} (Hamming-window FIR filter, 1 Hz transition bands) and cut into "
        f"non-overlapping {window}. The data were projected onto their principal components, "
        "which were computed over all conditions. The number of components (dimensions) was at "
        f"most {dimensions}, and did not exceed the rank of the data or half the number of "
        "samples in a window. A first-order vector autoregressive model with a constant was "
        "fitted to each window by least squares. Each conjugate pair of eigenvalues defined one "
        "mode, with a magnitude and a frequency. Singular fits, real eigenvalues and modes with a "
        f"magnitude below {settings.min_magnitude:g} were excluded. Each participant's median "
        "magnitude and frequency in each condition were entered into the group tests."
    )


def _as_fitted(results: MethodResults) -> str:
    if not results.folders:
        return ""
    fits = results.stacked("subsets.tsv").query(f"subset == '{ALL}'")
    shared = [WindowValues.load(folder).shared for folder in results.folders.values()]
    return (
        f" Participants had {typical(fits['windows'])} fitted windows and "
        f"{typical(fits['dimensions'])} dimensions. Rounded to whole samples, the window length "
        f"was {typical(1000 * float(s['seconds']) for s in shared)} ms, at a sampling rate of "
        f"{typical(float(s['rate']) for s in shared)} Hz."
    )


def _sweep(settings: DynamicsSettings) -> str:
    sweep = settings.sweep
    tested = "every window"
    if sweep.max_windows:
        tested = f"at most {counted(sweep.max_windows, 'evenly spaced window')}"
    text = (
        "The stationarity of the residuals was assessed at window lengths of "
        f"{listing(f'{seconds:g}' for seconds in sweep.windows)} s, with augmented Dickey–Fuller "
        "(ADF) and Kwiatkowski–Phillips–Schmidt–Shin (KPSS) tests (5% level, with a constant and "
        f"{counted(sweep.lags, 'lag')}). At each length, the same number of residuals was tested "
        f"for each electrode in {tested}. A length passed if neither test indicated "
        f"non-stationarity in more than {percent(sweep.tolerance)} of the residual series."
    )
    if settings.window == "auto":
        text += (
            " The longest length that passed in every participant was used or, if none did, the "
            "one that came closest."
        )
    return text


def _subset(name: str, settings: DynamicsSettings) -> str:
    if name in settings.own_subsets:
        return f"the subset {quoted(name)} ({listing(map(quoted, settings.own_subsets[name]))})"
    if name in HEADSETS:
        maker = "Muse" if name == "muse" else "Emotiv"
        return f"the electrodes nearest to {listing(HEADSETS[name].split())} ({maker})"
    selected = "on the windows that were then tested"
    if settings.pick_share:
        selected = f"on {percent(settings.pick_share)} of the blocks, which were not tested"
    return (
        f"the top electrodes of the highest-frequency mode, selected blind to condition {selected}"
    )
