"""What the report and the methods section say of the voltage microstates."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from stillwave.drawing.group_maps import contrast_pictures
from stillwave.drawing.heads import draw_map, signed_limits
from stillwave.drawing.numbers import axis_label, counted
from stillwave.drawing.parts import Part, Picture
from stillwave.drawing.prose import listing
from stillwave.drawing.style import add_legend, new_figure
from stillwave.drawing.view import MethodResults, View
from stillwave.methods.voltage_microstates.declaration import (
    PARAMETERS,
    VoltageMicrostatesSettings,
)
from stillwave.methods.voltage_microstates.naming import CLASSES, MIN_CORRELATION
from stillwave.results.tables import read_table

REFERENCES = (
    "Férat V, Scheltienne M, Brunet D, Ros T, Michel C (2022). Pycrostates: a Python library to "
    "study EEG microstates. Journal of Open Source Software 7:4564.",
    "Koenig T, Prichep L, Lehmann D, and others (2002). Millisecond by millisecond, year by year: "
    "normative EEG microstates and developmental stages. NeuroImage 16:41.",
    "Pascual-Marqui RD, Michel CM, Lehmann D (1995). Segmentation of brain electrical activity "
    "into microstates: model estimation and validation. IEEE Transactions on Biomedical "
    "Engineering 42:658.",
)
INTRODUCTION = (
    "Microstate analysis assigns each sample to the best-matching of a few voltage topographies, "
    "ignoring polarity. The maps are fitted to all participants and conditions together, so "
    "adding a participant changes everyone's values slightly. Check the maps before you compare "
    "a microstate class with that of another study."
)
PARAMETER_CAPTION = (
    "The mean duration, occurrence and coverage (proportion of time) of each microstate class, by "
    "condition."
)


def subject_parts(folder: Path, view: View) -> Iterator[Part]:
    if (folder / "group_maps.tsv").exists():
        maps = read_table(folder / "group_maps.tsv")
        yield _map_picture(maps)
        rows = _parameter_rows(read_table(folder / "features.tsv"), maps["map"].unique())
        yield Picture(_parameters(rows, view), PARAMETER_CAPTION)


def study_parts(results: MethodResults, view: View) -> Iterator[Part]:
    yield _map_picture(_group_maps(results))
    letters = results.settings.letters
    rows = _parameter_rows(results.features, letters)
    caption = f"{PARAMETER_CAPTION} Each dot is a participant."
    yield Picture(_parameters(rows, view), caption, rows, "microstate parameters")
    titles = {f"{letter.lower()}_map": f"Microstate {letter}" for letter in letters}
    what = "Mean microstate topographies at unit GFP"
    yield from contrast_pictures(results.maps, titles, what, view)


def _parameter_rows(features: pd.DataFrame, letters: Iterable[str]) -> pd.DataFrame:
    """The features that are a microstate's parameters, with the columns `map` and `parameter`."""
    names = pd.DataFrame(
        {"feature": f"{letter.lower()}_{parameter}", "map": letter, "parameter": parameter}
        for letter in letters
        for parameter in PARAMETERS
    )
    return features.merge(names, on="feature")


def _group_maps(results: MethodResults) -> pd.DataFrame:
    return read_table(next(iter(results.folders.values())) / "group_maps.tsv")


def _matches(maps: pd.DataFrame) -> dict[str, list[tuple[str, float]]]:
    """For each letter, its class (unless it comes after D) and the next, with the correlations."""
    matches: dict[str, list[tuple[str, float]]] = {}
    for row in maps.drop_duplicates("map").itertuples():
        matches[row.map] = [(row.second_class, row.second_correlation)]
        if row.map in CLASSES:
            matches[row.map].insert(0, (row.map, row.correlation))
    return matches


def _map_picture(maps: pd.DataFrame) -> Picture:
    matches = _matches(maps)
    width = min(9, 1.55 * len(matches) + 1.2)
    figure, grid = new_figure(1, len(matches), height=2.3, width=width)
    for axes, (letter, rows) in zip(grid.flat, maps.groupby("map"), strict=True):
        weights, positions = rows["weight"].to_numpy(), rows[["x", "y", "z"]].to_numpy()
        image = draw_map(axes, weights, positions, limits=signed_limits(maps["weight"]))
        axes.set_title(letter)
        caption = "\n".join(f"r = {r:.2f} with {name}" for name, r in matches[letter])
        axes.text(0.5, 0, caption, ha="center", va="top", size="small", transform=axes.transAxes)
    figure.colorbar(image, ax=grid, label="Voltage (unit norm)", shrink=0.8, aspect=12)
    return Picture(
        figure,
        "The group-level microstate maps. Polarity is ignored. Below each map is its spatial "
        "correlation with the published class of the same letter (Koenig et al., 2002), and with "
        f"the best-matching other class. If the first is below {MIN_CORRELATION} or below the "
        "second, the letter may not mean what it does in other studies.",
        maps,
        "microstate maps",
    )


def _parameters(rows: pd.DataFrame, view: View) -> Figure:
    figure, grid = new_figure(1, len(PARAMETERS), height=2.8)
    colours = {c: view.colours[c] for c in view.conditions if c in set(rows["condition"])}
    options = {"hue_order": list(colours), "palette": colours, "dodge": True, "jitter": False}
    for axes, (name, unit) in zip(grid.flat, PARAMETERS.items(), strict=True):
        values = rows[rows["parameter"] == name]
        sns.stripplot(values, x="map", y="value", hue="condition", legend=False, ax=axes, **options)
        axes.set(xlabel="Microstate", ylabel=axis_label(name, unit))
    add_legend(figure, colours)
    return figure


def summary(settings: VoltageMicrostatesSettings, results: MethodResults) -> str:
    return (
        f"{settings.sentence} Modified k-means (Pascual-Marqui et al., 1995) identified "
        f"{settings.maps} microstate maps from all participants' peaks of global field power, "
        "ignoring condition, group and polarity. The maps were back-fitted to every sample to "
        "obtain the global explained variance and each microstate's duration, occurrence, coverage "
        "and transition probabilities."
    )


def paragraphs(settings: VoltageMicrostatesSettings, results: MethodResults) -> Iterator[str]:
    correlations = ""
    if results.folders:
        maps = _group_maps(results)
        named = maps[maps["map"].isin(list(CLASSES))].drop_duplicates("map")
        listed = listing(
            f"{row.correlation:.2f} for {row.map} ({row.second_correlation:.2f} with "
            f"{row.second_class})"
            for row in named.itertuples()
        )
        correlations = (
            f" With the maps fitted on {maps['channel'].nunique()} electrodes, these correlations "
            f"were {listed}; the best-matching other class is in parentheses."
        )
    yield (
        f"{settings.sentence} Data were average-referenced on the most common electrode montage, "
        "to which other montages were interpolated by spherical splines. Each participant "
        f"contributed up to {settings.peaks} topographies at peaks of global field power, divided "
        "equally among the conditions, and participants were weighted equally. Modified k-means "
        f"(Pascual-Marqui et al., 1995) in pycrostates (Férat et al., 2022) identified "
        f"{settings.maps} maps, ignoring condition, group and polarity. The best of "
        f"{counted(settings.starts, 'random initialisation')} was kept. Four maps were labelled A "
        "to D by their spatial correlation with the normative maps of Koenig et al. "
        f"(2002).{correlations}"
    )
    shortest = max(settings.min_samples, 1) * 1000 / settings.rate
    yield (
        "Each sample was assigned to the best-matching map, and the global explained variance was "
        f"computed over all samples. Microstates shorter than {shortest:.0f} ms were then "
        "reassigned to their neighbours. For occurrence, each onset and each offset counted as "
        "half a microstate, so that the windows' edges did not bias it. Duration was coverage "
        "divided by occurrence. A transition probability was the proportion of all transitions "
        "from one map that led to the other."
    )
