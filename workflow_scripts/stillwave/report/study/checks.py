"""The results of `sham` and `robustness`: their sections, and their sentences on each test."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from stillwave.drawing.numbers import counted, number, p_value, sentence_case
from stillwave.drawing.parts import Part, Picture, Table
from stillwave.drawing.style import ALERT, GREY, INK, new_figure
from stillwave.group.design import ALL, Comparison, Design
from stillwave.group.families import MAIN, SECONDARY
from stillwave.group.robustness import STUDY_VARIANT
from stillwave.methods import declared
from stillwave.report.wording import label_of
from stillwave.results.significance import LEVEL
from stillwave.results.tables import read_table
from stillwave.study.contrasts import MAX_DRAWN

KEYS = ["contrast", "session", "groups", "method", "feature", "test"]
DURATION_CHECK = "check for bias from unequal durations"
BIAS_LIMIT = 0.06  # At 0.05, one unbiased feature in forty would be flagged.


@dataclass(frozen=True)
class Remark:
    """What a check says of a result."""

    text: str
    undermines: bool = False


@dataclass(frozen=True)
class Checks:
    """Either table is None if its target has not run."""

    sham: pd.DataFrame | None
    robustness: pd.DataFrame | None

    @classmethod
    def load(cls, paths: list[Path]) -> "Checks":
        tables = {path.stem: read_table(path) for path in paths}
        variants = tables.get("robustness")
        if variants is not None:
            variants = variants[variants["role"] == "primary"]
        return cls(tables.get("sham"), variants)

    def warnings(self, design: Design) -> Iterator[str]:
        if self.sham is None:
            return
        for row in self.sham.itertuples():
            if row.ci_low > BIAS_LIMIT and row.feature in design.primary[row.method]:
                label = label_of(row.method, row.feature, design)
                yield (
                    f"The conditions' unequal durations bias the test of {label} for "
                    f"{row.contrast}. Its false-positive rate was {row.rejected_share:.1%}, where "
                    "5% is expected."
                )

    def verdicts(self, test: Any, comparison: Comparison) -> Iterator[Remark]:
        if np.isnan(test.p):
            return
        is_of_conditions = test.test == "paired_t" and not comparison.is_between_sessions
        if self.sham is not None and is_of_conditions:
            yield from map(_sham_verdict, _same(self.sham, test).itertuples())
        if self.robustness is not None:
            others = _same(self.robustness[self.robustness["variant"] != STUDY_VARIANT], test)
            if len(others):
                yield _robustness_verdict(test, others)


def _same(table: pd.DataFrame, test: Any) -> pd.DataFrame:
    keys = [key for key in KEYS if key in table]
    return table[(table[keys] == [getattr(test, key) for key in keys]).all(axis=1)]


def _sham_verdict(row: Any) -> Remark:
    if not row.draws:
        return Remark(f"The {DURATION_CHECK} could not be run.")
    rate = f"false-positive rate was {row.rejected_share:.1%}, where 5% is expected"
    if row.ci_low > BIAS_LIMIT:
        text = f"The conditions' unequal durations bias this test. Its {rate}."
        return Remark(text, undermines=True)
    return Remark(f"In the {DURATION_CHECK}, the {rate}. That check cannot detect any other bias.")


def _robustness_verdict(test: Any, others: pd.DataFrame) -> Remark:
    significant = others["p_adjusted"] < LEVEL
    variants = f"{counted(len(others), 'variant')} of the settings"
    if test.p_adjusted < LEVEL:
        agree = significant & ~(others["estimate"] * test.estimate < 0)
        text = f"The finding holds in {agree.sum()} of {variants}."
        if agree.all():
            return Remark(text)
        return Remark(f"{text} It does not hold in: {_named(others[~agree])}.", undermines=True)
    if significant.any():
        where = f"{significant.sum()} of {variants} ({_named(others[significant])})"
        text = f"It is significant in {where}, but not with the study's settings."
        return Remark(text, undermines=True)
    tested = others["p"].notna().sum()
    if not tested:
        return Remark("It could not be tested in any variant of the settings.")
    return Remark(f"Nor is it significant in any variant of the settings ({tested} tested).")


def _named(tests: pd.DataFrame) -> str:
    return ", ".join(tests["variant"])


def _label(method: str, feature: str, design: Design) -> str:
    return f"{declared(method).title}: {label_of(method, feature, design)}"


def sham_parts(sham: pd.DataFrame, design: Design) -> Iterator[Part]:
    if sham.empty:
        return
    yield (
        "Each participant's baseline was split at random into two parts, with the same ratio of "
        "durations as the two real conditions, and the parts were compared by the paired t-test. "
        "This was repeated many times. Both parts are baseline, so an unbiased test is significant "
        "in about 5% of the splits. The check detects only a bias from unequal durations. It "
        "cannot show that an effect comes from meditation, rather than from the order of the "
        "conditions, a drift or an artifact."
    )
    for contrast, rows in list(sham.groupby("contrast", sort=False))[:MAX_DRAWN]:
        yield Picture(
            _sham_plot(rows, design),
            f"The {DURATION_CHECK}, for {contrast}. Each dot is the percentage of random splits "
            "of the baseline that were significant, with its 95% CI. The dashed line is the "
            f"expected 5%. Red marks a feature whose whole CI lies above {BIAS_LIMIT:.0%}.",
            rows,
            name=f"false-positive rates {contrast}",
        )


def _sham_plot(rows: pd.DataFrame, design: Design) -> Figure:
    figure, grid = new_figure(height=0.9 + 0.36 * len(rows))
    axes = grid[0, 0]
    axes.axvline(100 * LEVEL, color=GREY, linestyle="--")
    for place, row in enumerate(rows.itertuples()):
        colour = ALERT if row.ci_low > BIAS_LIMIT else INK
        axes.plot([100 * row.ci_low, 100 * row.ci_high], [place, place], color=colour)
        axes.plot(100 * row.rejected_share, place, "o", color=colour)
        rate = f"{row.rejected_share:.1%} of {row.draws} splits" if row.draws else "not testable"
        axes.text(1.01, place, rate, va="center", transform=axes.get_yaxis_transform())
    labels = [fill(_label(row.method, row.feature, design), 60) for row in rows.itertuples()]
    axes.set_yticks(range(len(rows)), labels)
    axes.set(
        xlabel="False-positive rate (%)",
        ylim=(len(rows) - 0.5, -0.5),
        xlim=(0, max(12, axes.get_xlim()[1])),
    )
    return figure


def robustness_parts(tests: pd.DataFrame, design: Design) -> Iterator[Part]:
    yield (
        "The primary tests were repeated with other reasonable settings. Each set of settings is "
        "a variant, and robustness.variants in the config lists them. A finding holds in a variant "
        "if it is again significant and in the same direction. If a variant fits different ICA "
        "components, your review decisions on components do not apply to it."
    )
    tests = tests[tests["family"].isin([MAIN, SECONDARY])]
    pooled = (tests["test"] == "paired_t") & (tests["session"] == ALL)
    drawn = tests[(tests["main"] | pooled) & tests["df_error"].isna()]
    drawn = drawn[drawn.groupby([*KEYS[:3], "test"])["effect_ci_low"].transform("count") > 0]
    drawn = drawn.sort_values("main", ascending=False, kind="stable")
    for key, rows in list(drawn.groupby([*KEYS[:3], "test", "family"], sort=False))[:MAX_DRAWN]:
        names = ", ".join(name for name in key[:3] if name != ALL)
        yield Picture(
            _forest_plot(rows, design),
            f"The {key[-1]} results for {names} under each variant of the settings. The row "
            f"“{STUDY_VARIANT}” has the study's settings. Each dot is a standardised effect size "
            "with its 95% CI, because a variant may change a feature's unit. Filled dots are "
            f"significant (adjusted p < {LEVEL}).",
            rows,
            name=" ".join(["effect sizes", *(name for name in key if name != ALL)]),
        )
    header = ["Variant", "Contrast", "Session", "Groups", "Method", "Feature", "Test", "Family"]
    header += ["n", "Estimate", "Adjusted p"]
    table = [
        [
            *(t.variant, t.contrast, t.session, t.groups, declared(t.method).title),
            _tested_feature(t, design),
            *(t.test, t.family, str(t.n)),
            number(t.estimate),
            p_value(t.p_adjusted),
        ]
        for t in tests.sort_values(KEYS, kind="stable").itertuples()
    ]
    yield Table("The primary tests under every variant", header, table, folded=True, filtered=True)


def _tested_feature(test: Any, design: Design) -> str:
    label = sentence_case(label_of(test.method, test.measure, design))
    return label if pd.isna(test.predictor) else f"{label}, against {test.predictor}"


def _forest_plot(rows: pd.DataFrame, design: Design) -> Figure:
    panels = list(rows.groupby(["method", "measure"], sort=False))
    variants = list(rows["variant"].unique())
    columns = min(3, len(panels))
    lines = -(-len(panels) // columns)
    height = lines * (0.85 + 0.2 * len(variants)) + 0.3
    figure, grid = new_figure(lines, columns, height=height, width=1.5 + 2.5 * columns, sharey=True)
    for axes in grid.flat[len(panels) :]:
        axes.set_axis_off()
    for axes, ((method, feature), feature_rows) in zip(grid.flat, panels, strict=False):
        axes.axvline(0, color=GREY, linestyle="--", linewidth=0.8)
        for test in feature_rows.itertuples():
            place = variants.index(test.variant)
            axes.plot([test.effect_ci_low, test.effect_ci_high], [place, place], color=INK)
            face = INK if test.p_adjusted < LEVEL else "white"
            axes.plot(test.effect_size, place, "o", color=INK, markerfacecolor=face)
        axes.set_title(fill(_label(method, feature, design), 36), fontsize=8.5)
    grid[0, 0].set_yticks(range(len(variants)), variants)
    grid[0, 0].set_ylim(len(variants) - 0.5, -0.5)
    figure.supxlabel("Standardised effect size (SD)", fontsize=9)
    return figure
