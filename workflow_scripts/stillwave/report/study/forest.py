"""The primary findings as a forest plot: a row for each feature, a panel for each comparison."""

import math
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from textwrap import fill
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from stillwave.drawing.findings import apa_p, estimate_and_interval, statistic
from stillwave.drawing.numbers import counted, sentence_case
from stillwave.drawing.style import ALERT, GREY, INK, new_figure
from stillwave.methods import declared
from stillwave.report.study.findings import Findings, is_significant

MAX_PANELS = 6
BOUNDED = ("ρ", "ηp²")  # These effect sizes are at most 1, and the others are in SDs.
CAPTION = (
    "The main tests, and the secondary tests that go with them. Marks are effect sizes: dz "
    "(within participants) and g (between groups) are in SDs of what each test compares. Beside "
    "each is the estimate in its own unit. The p-values are Holm-adjusted within the main and "
    "within the secondary tests; the 95% CIs are not adjusted. ● significant, "
    "○ not significant."
)
CONFOUNDED_CAPTION = (
    " ◆ significant, but confounded with a difference in alpha or high-frequency power."
)
INTERFERENCE_CAPTION = " ⚠ narrow-band interference lies in or next to the measure's band."


@dataclass(frozen=True)
class Estimate:
    """`size`, `low` and `high` are the effect size named `symbol`, and NaN where there is none.

    `interference` says who has it in the feature's band, and is empty if nobody has.
    """

    symbol: str
    size: float
    low: float
    high: float
    is_significant: bool
    is_confounded: bool
    text: str
    adjusted_p: str
    sentence: str
    interference: str

    @property
    def is_drawn(self) -> bool:
        return math.isfinite(self.size)

    @property
    def is_standardised(self) -> bool:
        return self.symbol not in BOUNDED


@dataclass(frozen=True)
class Forest:
    """A page part. `rows` are (method, feature) in words, and key each panel's estimates."""

    rows: list[tuple[str, str]]
    panels: dict[str, dict[tuple[str, str], Estimate]]
    caption: str
    name: str = "plot"

    def symbol(self, title: str) -> str:
        """Of a panel's effect sizes."""
        return next(iter(self.panels[title].values())).symbol

    def reach(self, title: str) -> float:
        """The end of a panel's axis. All panels in SDs have the same."""
        if self.symbol(title) in BOUNDED:
            return 1
        in_sds = [estimate for estimate in self._estimates() if estimate.is_standardised]
        ends = [abs(end) for estimate in in_sds for end in (estimate.low, estimate.high)]
        largest = max(filter(math.isfinite, ends), default=1)
        return float(MaxNLocator(5, steps=[1, 2, 5]).tick_values(0, largest)[-1])

    def percent(self, title: str, size: float) -> float:
        """Its place from the panel's left."""
        return round(50 + 50 * size / self.reach(title), 1)

    def _estimates(self) -> Iterator[Estimate]:
        return (estimate for panel in self.panels.values() for estimate in panel.values())

    def still(self) -> tuple[Figure, pd.DataFrame]:
        """For print."""
        columns = min(len(self.panels), 2)
        lines = -(-len(self.panels) // columns)
        has_warnings = any(estimate.interference for estimate in self._estimates())
        row_height = 0.7 if has_warnings else 0.44
        height = lines * (1 + row_height * len(self.rows)) + 0.3
        figure, grid = new_figure(lines, columns, height=height, width=8, sharey=True)
        for axes in grid.flat[len(self.panels) :]:
            axes.set_axis_off()
        table = []
        for axes, (title, panel) in zip(grid.flat, self.panels.items(), strict=False):
            axes.axvline(0, color=GREY, linestyle="--", linewidth=0.8)
            axes.set(title=fill(title, 34), xlabel=f"Effect size ({self.symbol(title)})")
            for row, estimate in panel.items():
                place, colour = self.rows.index(row), ALERT if estimate.is_confounded else INK
                axes.plot([estimate.low, estimate.high], [place, place], color=colour)
                face, marker = (
                    colour if estimate.is_significant else "white",
                    "D" if estimate.is_confounded else "o",
                )
                axes.plot(estimate.size, place, marker, color=colour, markerfacecolor=face)
                edge = axes.get_yaxis_transform()
                if estimate.interference:
                    warning = fill(
                        f"⚠ Interference in participant {estimate.interference}", 50, max_lines=3
                    )
                    style = {"va": "top", "color": ALERT, "fontsize": 7}
                    axes.text(0.02, place + 0.15, warning, transform=edge, **style)
                axes.text(1.01, place, estimate.adjusted_p, va="center", fontsize=8, transform=edge)
                if not estimate.is_drawn:
                    axes.text(0.02, place, estimate.text, va="center", fontsize=8, transform=edge)
                table.append(
                    {"panel": title, "method": row[0], "feature": row[1], **asdict(estimate)}
                )
        labels = [fill(f"{feature} ({method})", 44) for method, feature in self.rows]
        grid[0, 0].set_yticks(range(len(labels)), labels)
        grid[0, 0].set_ylim(len(labels) - (0.2 if has_warnings else 0.5), -0.5)
        figure.supxlabel("Lines are 95% CIs. The p-values are Holm-adjusted.", fontsize=9)
        return figure, pd.DataFrame(table)


def forest_of(findings: Findings) -> Forest | None:
    """None if nothing was estimated. A feature that nobody has gets no row, nor a secondary F."""
    tests = findings.leading
    tests = tests[tests["main"] | ~tests.groupby("test")["df_error"].transform("any")]
    tests = tests[tests.groupby(["method", "measure"])["n"].transform("max") > 0]
    by_title: dict[str, list[Any]] = {}
    for test in tests.itertuples():
        by_title.setdefault(_title(test, findings), []).append(test)
    if not by_title:
        return None
    panels = {
        title: {_row(test, findings): _estimate(test, findings) for test in by_title[title]}
        for title in list(by_title)[:MAX_PANELS]
    }
    caption = CAPTION
    if any(estimate.is_confounded for panel in panels.values() for estimate in panel.values()):
        caption += CONFOUNDED_CAPTION
    if tests["interference"].notna().any():
        caption += INTERFERENCE_CAPTION
    if (more := len(by_title) - MAX_PANELS) > 0:
        caption += f" The tables for the paper have {counted(more, 'more comparison')}."
    rows = dict.fromkeys(row for panel in panels.values() for row in panel)
    return Forest(list(rows), panels, caption)


def _title(test: Any, findings: Findings) -> str:
    return f"{sentence_case(test.family)}: {findings.comparison_title(test)}"


def _row(test: Any, findings: Findings) -> tuple[str, str]:
    label, _ = findings.wording.words(test.method, test.measure)
    return declared(test.method).title, sentence_case(label.removeprefix("the "))


def _estimate(test: Any, findings: Findings) -> Estimate:
    symbol = str(findings.tested.model(test).notation_of(findings.result(test)).effect)
    if math.isnan(test.p):
        text = "not tested"
    elif not math.isnan(test.df_error):
        text = f"{statistic(test, 'F')}, ηp² = {test.effect_size:.2f}"
    else:
        text = estimate_and_interval(test, findings.estimate_unit(test), " ")
    is_drawn = math.isfinite(test.effect_ci_low)
    return Estimate(
        symbol=symbol,
        size=test.effect_size if is_drawn else math.nan,
        low=test.effect_ci_low if is_drawn else math.nan,
        high=test.effect_ci_high if is_drawn else math.nan,
        is_significant=is_significant(test),
        is_confounded=is_significant(test) and findings.is_confounded(test),
        text=text,
        adjusted_p="" if math.isnan(test.p) else apa_p(test.p_adjusted),
        sentence=findings.qualified(test),
        interference="" if pd.isna(test.interference) else test.interference,
    )
