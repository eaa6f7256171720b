"""Figures 4 and 5 of Vázquez and colleagues: where the waves are, breath by breath."""

from pathlib import Path

import pandas as pd

from stillwave.arrays import FloatArray
from stillwave.drawing.numbered import Numbered
from stillwave.drawing.numbers import counted
from stillwave.drawing.view import MethodResults
from stillwave.methods.gamma_waves.declaration import PHASES
from stillwave.methods.gamma_waves.pages.figures import MapRow, rate_maps
from stillwave.methods.gamma_waves.pages.saved import (
    VIEWS,
    by_view,
    highest_rate_row,
    kept_sources,
    load_positions,
)
from stillwave.methods.gamma_waves.paper.published import (
    map_results,
    not_available,
    stability_results,
)
from stillwave.results.tables import read_table

SHOWN_SUBJECTS = 12
SUCCESSIVE = 3
MIN_BREATH_SECONDS = 0.5
BREATH = ["condition", "file", "phase", "breath"]


def maps_by_view(results: MethodResults, strongest: pd.DataFrame) -> Numbered:
    """`strongest` has the row of `sources.tsv` for each participant's strongest source."""
    rows: list[MapRow] = []
    maps = {}
    for subject, folder in results.folders.items():
        period, rates = _longest_exhalation(folder)
        rows.append(
            (f"{_name(subject, results)}\n{period}", by_view(rates), load_positions(folder))
        )
        maps[subject] = dict(zip(VIEWS, by_view(rates), strict=True))
    titles = [f"({letter})\n{title}" for letter, title in zip("abcde", VIEWS.values(), strict=True)]
    if strongest.empty:
        comparison = not_available("Figure 4", "no source was selected")
    else:
        comparison = map_results(strongest, results.folders, maps)
    return Numbered(
        "Figure 4",
        rate_maps(rows[:SHOWN_SUBJECTS], titles),
        "Topographies of the wave rate (a) in the recorded EEG, and after back-projecting (b) the "
        "strongest source and (c) all selected sources. (d) and (e) divide the waves of (c) by "
        "cluster. Each row shows one participant's longest exhalation in the condition with their "
        "highest rate, or that whole condition if the breathing phases are unknown. If no source "
        "was selected, (b) to (e) are 0. All maps are on one scale, with the nose at the top."
        + _not_shown(len(rows)),
        results=comparison,
    )


def successive_breaths(results: MethodResults, subjects: list[str]) -> Numbered:
    """`subjects` are the participants with a selected source."""
    runs = {subject: _run_of_breaths(results.folders[subject]) for subject in subjects}
    maps = {
        subject: _breath_maps(results.folders[subject], run)
        for subject, run in runs.items()
        if len(run)
    }
    if not maps:
        return Numbered(
            "Figure 5",
            None,
            f"No participant with a selected source has {SUCCESSIVE} successive exhalations and "
            "inhalations. To identify the breaths, fill in `audio` in the sheet of recordings, or "
            "name their annotations in gamma_waves.breath.",
            results=not_available("Figure 5", "too few successive breaths"),
        )
    rows: list[MapRow] = [
        (
            _name(subject, results),
            [*by_phase["exhalation"], *by_phase["inhalation"]],
            load_positions(results.folders[subject]),
        )
        for subject, by_phase in list(maps.items())[:SHOWN_SUBJECTS]
    ]
    phases = ("(a) Exhalation", "(b) Inhalation")
    return Numbered(
        "Figure 5",
        rate_maps(rows, [f"{phase} {n + 1}" for phase in phases for n in range(SUCCESSIVE)]),
        "Topographies of the wave rate after back-projecting all selected sources, during (a) the "
        "first three successive exhalations and (b) the inhalations that follow them. Each row is "
        "one participant, in the condition with their highest rate. Similar maps indicate a "
        f"stable topography. Of {counted(len(results.folders), 'participant')}, {len(maps)} had a "
        "selected source and enough successive breaths." + _not_shown(len(maps)),
        results=stability_results(list(maps.values())),
    )


def _longest_exhalation(folder: Path) -> tuple[str, pd.DataFrame]:
    """Its label and its rates at the electrodes. Without breaths, those of the whole condition."""
    condition = _highest_rate_condition(folder)
    exhalations = _breaths(folder, condition).query("phase == 'exhalation'")
    if exhalations.empty:
        rates = read_table(folder / "rates.tsv")
        return condition, rates[rates["condition"] == condition]
    longest = exhalations.nlargest(1, "seconds")
    rates = read_table(folder / "breath_rates.tsv").merge(longest[BREATH])
    return f"{condition},\nexhalation {longest['breath'].item()}", rates


def _breath_maps(folder: Path, run: pd.DataFrame) -> dict[str, FloatArray]:
    """For each phase, the (breaths, electrodes) rates with all selected sources back-projected."""
    rates = run.merge(read_table(folder / "breath_rates.tsv").query("view == 'multiple'"))
    return {
        phase: rates["rate"][rates["phase"] == phase].to_numpy().reshape(SUCCESSIVE, -1)
        for phase in PHASES
    }


def _highest_rate_condition(folder: Path) -> str:
    """In the strongest selected source, or in any source if none was selected."""
    rates = read_table(folder / "source_rates.tsv")
    strongest = kept_sources(read_table(folder / "sources.tsv"))[["source"]][:1]
    return str(highest_rate_row(rates.merge(strongest) if len(strongest) else rates)["condition"])


def _breaths(folder: Path, condition: str) -> pd.DataFrame:
    breaths = read_table(folder / "breaths.tsv").eval("seconds = stop - start")
    return breaths[(breaths["condition"] == condition) & (breaths["seconds"] >= MIN_BREATH_SECONDS)]


def _run_of_breaths(folder: Path) -> pd.DataFrame:
    """The first successive exhalations of one file, then the inhalations after them, or none."""
    for _, breaths in _breaths(folder, _highest_rate_condition(folder)).groupby("file", sort=False):
        exhalations = _first_run(breaths[breaths["phase"] == "exhalation"])
        later = breaths[breaths["start"] > exhalations["start"].min()]
        inhalations = _first_run(later[later["phase"] == "inhalation"])
        if len(inhalations):
            return pd.concat([exhalations, inhalations])[BREATH]
    return pd.DataFrame()


def _first_run(breaths: pd.DataFrame) -> pd.DataFrame:
    breaths = breaths.sort_values("breath")
    runs = (breaths[first : first + SUCCESSIVE] for first in range(len(breaths) - SUCCESSIVE + 1))
    return next((run for run in runs if run["breath"].diff().max() == 1), breaths[:0])


def _name(subject: str, results: MethodResults) -> str:
    return f"{subject}\n({results.groups[subject]})" if subject in results.groups else subject


def _not_shown(count: int) -> str:
    if count <= SHOWN_SUBJECTS:
        return ""
    return (
        f" The first {SHOWN_SUBJECTS} of {count} participants are shown. Each participant's page "
        "has their maps."
    )
