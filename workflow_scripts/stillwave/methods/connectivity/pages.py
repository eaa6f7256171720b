"""What the report and the methods section say of connectivity."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import mode

import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.group_maps import condition_pictures, contrast_pictures
from stillwave.drawing.numbers import counted
from stillwave.drawing.parts import Part, Picture
from stillwave.drawing.prose import hertz, listing, quoted
from stillwave.drawing.style import UNSIGNED, new_figure
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.bands import CLASSIC_BANDS, band_title
from stillwave.methods.connectivity.declaration import MEASURES, ConnectivitySettings
from stillwave.methods.connectivity.features import GRIDS
from stillwave.results.tables import read_table

DRAWN = "alpha_wpli"
MAX_LABELS = 32
MATRIX_CAPTION = (
    "Alpha-band debiased wPLI for each pair of electrodes in each condition. Electrodes are "
    "ordered from front to back."
)
REFERENCES = (
    "Nolte G, Bai O, Wheaton L, Mari Z, Vorbach S, Hallett M (2004). Identifying true brain "
    "interaction from EEG data using the imaginary part of coherency. Clinical Neurophysiology "
    "115:2292.",
    "Vinck M, Oostenveld R, van Wingerden M, Battaglia F, Pennartz CMA (2011). An improved index "
    "of phase-synchronization for electrophysiological data in the presence of volume-conduction, "
    "noise and sample-size bias. NeuroImage 55:1548.",
)
INTRODUCTION = (
    "These measures describe phase-lagged coupling between electrodes, averaged over all pairs. "
    "Volume conduction from a single source has no lag, so it cannot raise them. Without "
    "coupling, the debiased weighted phase lag index (wPLI) is 0, whereas absolute imaginary "
    "coherence stays above 0. Values for delta are imprecise, because an epoch holds few cycles."
)


def subject_parts(folder: Path, view: View) -> Iterator[Part]:
    if (path := folder / "channel_features.tsv").exists():
        yield from _matrix_pictures([folder], view, MATRIX_CAPTION)
        titles = _titles(read_table(folder / "bands.tsv")["band"], "wpli")
        caption = "Each electrode's mean debiased wPLI with all other electrodes."
        yield from condition_pictures(read_table(path), titles, caption, view)


def study_parts(results: MethodResults, view: View) -> Iterator[Part]:
    caps = {folder: tuple(sorted(_front_to_back(folder))) for folder in results.folders.values()}
    commonest = mode(caps.values())
    alike = [folder for folder, cap in caps.items() if cap == commonest]
    caption = f"{MATRIX_CAPTION} Values are means over {counted(len(alike), 'participant')}."
    if len(alike) < len(caps):
        caption += " Only those with the most common set of electrodes are included."
    yield from _matrix_pictures(alike, view, caption)
    for measure, words in MEASURES.items():
        titles = _titles(results.settings.all_bands, measure)
        yield from contrast_pictures(results.maps, titles, f"Mean {words} per electrode", view)


def _titles(bands: Iterable[str], measure: str) -> dict[str, str]:
    return {f"{band}_{measure}": band_title(band) for band in bands}


def _front_to_back(folder: Path) -> list[str]:
    sites = read_table(folder / "channel_features.tsv").sort_values("y", ascending=False)
    return list(sites["channel"].unique())


def _matrix_pictures(folders: Sequence[Path], view: View, caption: str) -> Iterator[Picture]:
    columns = ["condition", "channel", "other", DRAWN]
    pairs = pd.concat(read_table(folder / "matrix.tsv")[columns] for folder in folders).dropna()
    if len(pairs):
        mirrored = pairs.rename(columns={"channel": "other", "other": "channel"})
        means = pd.concat([pairs, mirrored]).groupby(columns[:3])[DRAWN].mean()
        figure = _matrices(means, _front_to_back(folders[0]), view)
        yield Picture(figure, caption, means.reset_index(), "alpha wPLI matrix")


def _matrices(means: pd.Series, order: list[str], view: View) -> Figure:
    conditions = [name for name in view.conditions if name in means.index]
    rows = -(-len(conditions) // 3)
    columns = min(len(conditions), 3)
    side = min(3.6, 8 / columns)
    figure, grid = new_figure(rows, columns, height=rows * (side + 0.2), width=columns * side + 1)
    ticks = range(0, len(order), -(-len(order) // MAX_LABELS))
    for axes in grid.flat[len(conditions) :]:
        axes.set_axis_off()
    for axes, condition in zip(grid.flat, conditions, strict=False):
        matrix = means[condition].unstack().reindex(index=order, columns=order)
        image = axes.imshow(matrix, cmap=UNSIGNED, vmin=min(0, means.min()), vmax=means.max())
        axes.set_xticks(ticks, order[:: ticks.step], rotation=90, fontsize=6)
        axes.set_yticks(ticks, order[:: ticks.step], fontsize=6)
        axes.set(title=condition, xlabel="Electrode", ylabel="Electrode")
    figure.colorbar(image, ax=grid, label="Alpha-band debiased wPLI", shrink=0.8 / rows, aspect=16)
    return figure


def summary(settings: ConnectivitySettings, results: MethodResults) -> str:
    return (
        "The debiased weighted phase lag index (Vinck et al., 2011) and imaginary coherence (Nolte "
        f"et al., 2004) were estimated in blocks of {settings.piece_epochs} epochs of "
        f"{settings.epoch_seconds:g} s. In each band, they were averaged over blocks and all pairs "
        "of electrodes."
    )


def paragraphs(settings: ConnectivitySettings, results: MethodResults) -> Iterator[str]:
    bands = [f"{name} ({hertz(band)})" for name, band in CLASSIC_BANDS.items()]
    bands += [f"{quoted(name)} ({hertz(band)})" for name, band in settings.bands.items()]
    yield (
        "Clean segments were cut into non-overlapping, Hann-tapered epochs of "
        f"{settings.epoch_seconds:g} s. The debiased squared weighted phase lag index (wPLI; Vinck "
        "et al., 2011) and the imaginary part of coherency (Nolte et al., 2004) were computed for "
        "each pair of electrodes with MNE-Connectivity. So that a condition's duration could not "
        f"bias them, both were estimated in blocks of {settings.piece_epochs} epochs, which "
        f"overlapped by about half. The analysis was run {GRIDS} times, with the epochs shifted by "
        f"1/{GRIDS} of their length each time. Both measures were averaged within the bands "
        f"{listing(bands)}, excluding frequencies that filters had removed. The wPLI and the "
        "absolute value of imaginary coherency were then averaged over blocks and pairs."
    )
