"""Figures 4 and 5 of Vázquez and colleagues: where the waves are, breath by breath."""

from pathlib import Path

import pandas as pd

from stillwave.drawing.numbered import Numbered
from stillwave.drawing.numbers import counted
from stillwave.drawing.view import MethodResults
from stillwave.methods.gamma_waves.pages.figures import MapRow, rate_maps
from stillwave.methods.gamma_waves.pages.saved import (
    VIEWS,
    busiest,
    by_view,
    kept_sources,
    load_positions,
)
from stillwave.results.tables import read_table

SHOWN_SUBJECTS, SUCCESSIVE = 12, 3
MIN_BREATH_SECONDS = 0.5
BREATH = ["condition", "file", "phase", "breath"]


def maps_by_view(results: MethodResults) -> Numbered:
    rows: list[MapRow] = []
    for subject, folder in list(results.folders.items())[:SHOWN_SUBJECTS]:
        condition = _busiest_condition(folder)
        exhalations = _breaths(folder, condition).query("phase == 'exhalation'")
        if len(exhalations):
            longest = exhalations.nlargest(1, "seconds")
            rates = read_table(folder / "breath_rates.tsv").merge(longest[BREATH])
            when = f"{condition},\nexhalation {longest['breath'].item()}"
        else:
            rates, when = read_table(folder / "rates.tsv"), condition
        maps = by_view(rates[rates["condition"] == condition])
        rows.append((f"{_name(subject, results)}\n{when}", maps, load_positions(folder)))
    titles = [f"({letter})\n{title}" for letter, title in zip("abcde", VIEWS.values(), strict=True)]
    return Numbered(
        "Figure 4",
        rate_maps(rows, titles),
        "Waves a second at each electrode: (a) as recorded, and projected back from (b) the "
        "strongest source, (c) all kept sources, and (d, e) those, by cluster. A row is a "
        "subject's longest exhalation in the condition with most waves, or that whole condition "
        "if its breaths are unknown. Without a kept source, b to e are 0."
        + _left_off(len(results.folders)),
    )


def successive_breaths(results: MethodResults, subjects: list[str]) -> Numbered:
    """`subjects` are those with a kept source."""
    runs = {subject: _run_of_breaths(results.folders[subject]) for subject in subjects}
    usable = [subject for subject in subjects if len(runs[subject])]
    if not usable:
        return Numbered(
            "Figure 5",
            None,
            f"Nobody with a kept source has {SUCCESSIVE} successive exhalations and inhalations. "
            "They come from the sheet's `audio`, or from the annotations in gamma_waves.breath.",
        )
    rows: list[MapRow] = []
    for subject in usable[:SHOWN_SUBJECTS]:
        folder = results.folders[subject]
        rates = runs[subject].merge(read_table(folder / "breath_rates.tsv"))
        each = rates[rates["view"] == "multiple"].groupby(BREATH, sort=False)["rate"]
        maps = [own.to_numpy() for _, own in each]
        rows.append((_name(subject, results), maps, load_positions(folder)))
    phases = ("(a) Exhalation", "(b) Inhalation")
    return Numbered(
        "Figure 5",
        rate_maps(rows, [f"{phase} {n + 1}" for phase in phases for n in range(SUCCESSIVE)]),
        "Waves a second with all kept sources projected back, in (a) the first three successive "
        "exhalations of the condition with most waves, and (b) the inhalations that follow. Maps "
        f"that look alike mean a steady pattern. {counted(len(usable), 'subject')} of "
        f"{len(results.folders)} had a kept source and such breaths." + _left_off(len(usable)),
    )


def _busiest_condition(folder: Path) -> str:
    """By the strongest kept source, or by any source if none was kept."""
    rates = read_table(folder / "source_rates.tsv")
    strongest = kept_sources(read_table(folder / "sources.tsv"))[["source"]][:1]
    return str(busiest(rates.merge(strongest) if len(strongest) else rates)["condition"])


def _breaths(folder: Path, condition: str) -> pd.DataFrame:
    breaths = read_table(folder / "breaths.tsv").eval("seconds = stop - start")
    return breaths[(breaths["condition"] == condition) & (breaths["seconds"] >= MIN_BREATH_SECONDS)]


def _run_of_breaths(folder: Path) -> pd.DataFrame:
    """The first successive exhalations of one file, then the inhalations after them, or none."""
    for _, own in _breaths(folder, _busiest_condition(folder)).groupby("file", sort=False):
        out = _first_run(own[own["phase"] == "exhalation"])
        into = _first_run(own[(own["phase"] == "inhalation") & (own["start"] > out["start"].min())])
        if len(into):
            return pd.concat([out, into])[BREATH]
    return pd.DataFrame()


def _first_run(breaths: pd.DataFrame) -> pd.DataFrame:
    breaths = breaths.sort_values("breath")
    runs = (breaths[first : first + SUCCESSIVE] for first in range(len(breaths) - SUCCESSIVE + 1))
    return next((run for run in runs if run["breath"].diff().max() == 1), breaths[:0])


def _name(subject: str, results: MethodResults) -> str:
    return f"{subject}\n({results.groups[subject]})" if subject in results.groups else subject


def _left_off(count: int) -> str:
    more = f" The first {SHOWN_SUBJECTS} of {count} are shown; each subject's page has its maps."
    return more * (count > SHOWN_SUBJECTS)
