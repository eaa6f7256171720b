"""Which microstates the thesis's tables and figures show.

A `comparison` is of `classes`, frontal and occipital, or of `groups` in occipital alpha.
"""

from dataclasses import dataclass, replace

import pandas as pd

from stillwave.drawing.style import PALETTE
from stillwave.drawing.view import Example
from stillwave.methods.microstates.pages.figures import CLASS_COLOURS
from stillwave.methods.microstates.paper.roles import Lacking, Roles

PEAKS_SHOWN = 32


@dataclass(frozen=True)
class Compared:
    """Rows of `variants.tsv` whose column `set` names one of two sets, in the order of `colours`.

    `words` describe both sets, for a caption.
    """

    rows: pd.DataFrame
    colours: dict[str, str]
    words: str


@dataclass(frozen=True)
class ExampleBlocks:
    """One participant's blocks of one class in one condition."""

    example: Example
    condition: str
    alpha_class: str

    @property
    def words(self) -> str:
        subject = self.example.subject
        return f"the {self.alpha_class} alpha of participant {subject} in {self.condition}"

    def among(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows of this condition and class."""
        is_shown = (rows["condition"] == self.condition) & (rows["alpha_class"] == self.alpha_class)
        return rows[is_shown]


def compared(roles: Roles, comparison: str, sites: str, *, any_length: bool = False) -> Compared:
    """Without two groups, the main condition and the baseline stand for the thesis's groups."""
    main = roles.condition("main")
    settings = roles.results.settings
    if comparison == "classes":
        colours = {name: CLASS_COLOURS[name] for name in ("frontal", "occipital")}
        sets = {name: ("experimental", main, name) for name in colours}
        who = f" of the {roles.groups['experimental']} group" if roles.groups else ""
        words = f"frontal and occipital alpha{who} in {main}"
    elif roles.groups:
        sets = {name: (role, main, "occipital") for role, name in roles.groups.items()}
        colours = dict(zip(sets, PALETTE[3:], strict=False))
        words = f"occipital alpha in {main}, by group"
    elif "before" in roles.stages:
        conditions = (main, roles.stages["before"])
        sets = {name: ("experimental", name, "occipital") for name in conditions}
        colours = {name: roles.view.colours[name] for name in sets}
        words = "occipital alpha, by condition because the study does not have two groups"
    else:
        raise Lacking("This needs two groups, or else two conditions.")
    rows = roles.variants
    rows = rows[(rows["sites"] == sites) & (rows["radius"] == settings.radius)]
    if not any_length:
        rows = rows[rows["seconds"] == settings.stretch_seconds]
    parts = {
        name: rows[
            rows["subject"].isin(roles.members(role))
            & (rows["condition"] == condition)
            & (rows["alpha_class"] == alpha_class)
        ].assign(set=name)
        for name, (role, condition, alpha_class) in sets.items()
    }
    if all(part.empty for part in parts.values()):
        raise Lacking(
            f"This shows {words}, and no participant has a {settings.stretch_seconds:g} s block "
            "of such alpha."
        )
    counts = "; ".join(f"{name}: n = {part['subject'].nunique()}" for name, part in parts.items())
    return Compared(pd.concat(parts.values()), colours, f"{words} ({counts})")


def example_blocks(roles: Roles) -> ExampleBlocks:
    """The chosen participant's or else a meditator's, frontal and in meditation if possible."""
    rows = roles.variants[roles.variants["main"]]
    if rows.empty:
        seconds = roles.results.settings.stretch_seconds
        raise Lacking(f"No participant's alpha stayed in one class for {seconds:g} s.")
    chosen = roles.results.chosen_example
    preferences: list[tuple[str, list[str | None] | list[str]]] = [
        ("subject", [chosen]),
        ("subject", roles.members("experimental")),
        ("alpha_class", ["frontal"]),
        ("condition", [roles.condition("main")]),
        ("subject", [roles.example_meditator().subject]),
    ]
    for column, wanted in preferences:
        fits = rows[column].isin(wanted)
        if fits.any():
            rows = rows[fits]
    row = rows.iloc[0]
    # Without the others' folders, `example` remarks on a chosen participant who has no blocks.
    shown = replace(roles.results, folders={row.subject: roles.results.folders[row.subject]})
    return ExampleBlocks(shown.example(), row.condition, row.alpha_class)


def by_radius(roles: Roles) -> pd.DataFrame:
    """The rows of `variants.tsv` for the example blocks at each radius."""
    blocks = example_blocks(roles)
    settings = roles.results.settings
    rows = blocks.among(roles.variants[roles.variants["subject"] == blocks.example.subject])
    rows = rows[(rows["sites"] == settings.sites) & (rows["seconds"] == settings.stretch_seconds)]
    return rows.sort_values("radius")


def first_peaks(roles: Roles) -> pd.DataFrame:
    """The first rows of `peaks.tsv` in the first of the example blocks."""
    blocks = example_blocks(roles)
    segments = blocks.among(roles.table(blocks.example.subject, "segments"))
    numbers = segments["segment"][segments["stretch"] == segments["stretch"].min()]
    peaks = roles.table(blocks.example.subject, "peaks")
    return peaks[peaks["segment"].isin(numbers)].head(PEAKS_SHOWN)
