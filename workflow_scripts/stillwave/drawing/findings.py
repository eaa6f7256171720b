"""A row of `tests.tsv` as a journal prints it."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from stillwave.drawing.numbers import counted, number, sentence_case, with_unit
from stillwave.drawing.prose import listing
from stillwave.results.interference import interference_warning
from stillwave.results.significance import LEVEL, POWER

APA_LEVEL = f"{LEVEL:g}".removeprefix("0")
# A row's note has its reason, then any warning of its test, and then who was excluded.
WARNING, EXCLUDED = "Warning:", "Excluded:"


class Notation(NamedTuple):
    """How a test's numbers are named. A number with an empty name is omitted."""

    estimate: str = "difference"
    statistic: str = "t"
    effect: str | None = None
    counted: str = "participant"
    mean: str = "M"


PAIRED = Notation(effect="dz")


def finding(
    test: Any, what: str, unit: str, first: str, second: str, notation: Notation = PAIRED
) -> str:
    """A row that compares `what` between `first` and `second`."""
    what = sentence_case(what)
    if math.isnan(test.estimate):
        return f"{what} could not be compared between {first} and {second}{why_not(test)}"
    direction = "higher" if test.estimate > 0 else "lower"
    if not test.estimate:
        direction = "no higher"
    elif math.isnan(test.p):
        direction = f"{with_unit(number(abs(test.estimate)), unit)} {direction}"
    if not math.isnan(test.p):
        places = places_of_means(test)
        first += _mean_and_sd(test.mean_first, test.sd_first, unit, places, notation)
        second += _mean_and_sd(test.mean_second, test.sd_second, unit, places, notation)
    stated = f"{what} was {direction} in {first} than in {second}"
    denied = f"{what} did not differ significantly between {first} and {second}"
    return judged(test, unit, stated, denied, notation)


def judged(test: Any, unit: str, stated: str, denied: str, notation: Notation) -> str:
    """One of the two clauses, as the adjusted p decides, and the numbers."""
    if math.isnan(test.p):
        return f"{stated} ({counted(test.n, notation.counted)}). {reason(test)}"
    numbers = evidence(test, unit, notation)
    if test.p_adjusted < LEVEL:
        return f"{stated}: {numbers}."
    if test.p < LEVEL:
        return f"{stated}, but not significantly after correction for multiple tests: {numbers}."
    if not math.isnan(test.bayes_factor):
        numbers += f", BF10 = {number(test.bayes_factor)}"
    if math.isnan(test.detectable_effect):
        return f"{denied}: {numbers}."
    detectable = f"{notation.effect} = {_decimals(test.detectable_effect, 2)}"
    if notation.effect == "g":
        detectable += ", if the groups have equal variances"
    return f"{denied}: {numbers}. The test had {POWER:.0%} power to detect {detectable}."


def evidence(test: Any, unit: str, notation: Notation) -> str:
    parts = []
    if notation.estimate and not math.isnan(test.estimate):
        parts.append(f"{notation.estimate} {estimate_and_interval(test, unit)}")
    if notation.statistic:
        parts.append(statistic(test, notation.statistic))
    parts.append(p_and_adjusted(test))
    if notation.effect and not math.isnan(test.effect_size):
        parts.append(effect_and_interval(test, notation.effect))
    return ", ".join([*parts, counted(test.n, notation.counted)])


def estimate_and_interval(test: Any, unit: str, opening: str = ", 95% CI ") -> str:
    """`opening` stands between the estimate and the bracket."""
    if math.isnan(test.ci_low):
        return with_unit(number(test.estimate), unit)
    places = places_for(test.ci_high - test.ci_low)
    if test.estimate:  # Within a wide interval, the estimate still keeps a digit or two.
        places = min(max(places, places_for(abs(test.estimate))), places + 1)
    interval = _interval(test.ci_low, test.ci_high, places)
    return f"{with_unit(_decimals(test.estimate, places), unit)}{opening}{interval}"


def effect_and_interval(test: Any, name: str, opening: str = ", 95% CI ") -> str:
    effect = f"{name} = {_decimals(test.effect_size, 2)}"
    if math.isnan(test.effect_ci_low):
        return effect
    return f"{effect}{opening}{_interval(test.effect_ci_low, test.effect_ci_high, 2)}"


def statistic(test: Any, name: str) -> str:
    degrees = [f"{round(df, 2):g}" for df in (test.df, test.df_error) if not math.isnan(df)]
    name = f"{name}({', '.join(degrees)})" if degrees else name
    return f"{name} = {_decimals(test.statistic, 2)}"


def apa_p(p: float) -> str:
    """Three decimals, or as many as show that p is below the level."""
    if p < 0.001:
        return "p < .001"
    if p > 0.999:
        return "p > .999"
    if p < LEVEL <= round(p, 3):
        return f"p = {math.floor(p * 1e4) / 1e4:.4f}".replace("0.", ".", 1)
    return f"p = {p:.3f}".replace("0.", ".", 1)


def why_not(test: Any) -> str:
    return f". {reason(test)}" if test.n else ": there is no data."


def reason(test: Any) -> str:
    return _note(test).partition(WARNING)[0].strip()


def caution(test: Any) -> str:
    """A warning about the test itself, as a sentence. Empty if it has none."""
    return sentence_case(_note(test).partition(WARNING)[2].strip())


def _note(test: Any) -> str:
    """Without what has columns of its own."""
    note = test.note if isinstance(test.note, str) else ""
    if isinstance(test.interference, str):
        note = note.removesuffix(interference_warning(test.interference))
    return note.partition(EXCLUDED)[0]


def p_and_adjusted(test: Any) -> str:
    if test.p_adjusted == test.p:
        return apa_p(test.p)
    correction = "Holm" if test.role == "primary" else "FDR"
    return f"{apa_p(test.p)} ({correction}-adjusted {apa_p(test.p_adjusted)})"


def p_cell(p: float) -> str:
    """In a table, whose header names it."""
    return "" if math.isnan(p) else apa_p(p).removeprefix("p ").removeprefix("= ")


def places_of_means(test: Any) -> int:
    """The same decimals for both, which give each SD two digits unless they differ tenfold."""
    sides = ((test.mean_first, test.sd_first), (test.mean_second, test.sd_second))
    places = [places_for(sd or abs(mean)) for mean, sd in sides if not math.isnan(sd)] or [2]
    return min(max(places), min(places) + 1)


def mean_cell(mean: float, sd: float, places: int) -> str:
    """M (SD), in a table."""
    if math.isnan(sd):
        return "" if math.isnan(mean) else number(mean, 3)
    return f"{_decimals(mean, places)} ({_decimals(sd, places)})"


def means_sentence(means: Mapping[str, float], unit: str) -> str:
    """They give an F test its direction."""
    places = places_for(max(means.values()) - min(means.values()))
    listed = (f"{with_unit(_decimals(m, places), unit)} ({name})" for name, m in means.items())
    return f"The observed means were {listing(listed)}."


def _mean_and_sd(mean: float, sd: float, unit: str, places: int, notation: Notation) -> str:
    if math.isnan(sd):
        return ""
    value = with_unit(_decimals(mean, places), unit)
    return f" ({notation.mean} = {value}, SD = {_decimals(sd, places)})"


def places_for(size: float) -> int:
    """The decimals that give two digits of this size."""
    return max(1 - math.floor(math.log10(size)), 0) if size > 0 else 0


def _interval(low: float, high: float, places: int) -> str:
    return f"[{_decimals(low, places)}, {_decimals(high, places)}]"


def _decimals(value: float, places: int) -> str:
    return f"{value:z.{places}f}".replace("-", "−")
