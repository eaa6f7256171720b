"""The covariates that group comparisons are adjusted for, and whether the groups differ in them."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from statistics import fmean, variance

from stillwave.errors import StudyError, some, suggestion
from stillwave.study.names import folded
from stillwave.study.sheets import parse_number

# By name, then by participant: numbers throughout, or categories. Empty cells are absent.
Covariates = dict[str, dict[str, float | str]]
# Differences in standard deviations: a large one, and one that counts if it is also significant.
LARGE = 0.8
MEDIUM = 0.5
SIGNIFICANT = 2  # Standard errors.
UNBALANCED = 0.4  # The distance between two groups' proportions of each category.


def read_covariates(names: Sequence[str], people: Mapping[str, Mapping[str, str]]) -> Covariates:
    present = sorted({column for cells in people.values() for column in cells})
    covariates: Covariates = {}
    problems = []
    for name in names:
        column = name.casefold()
        texts = {subject: cells[column] for subject, cells in people.items() if column in cells}
        numbers = {subject: parse_number(text) for subject, text in texts.items()}
        words = [subject for subject, number in numbers.items() if math.isnan(number)]
        if column in ("subject", "group"):
            problems.append(f'config: statistics.covariates cannot hold "{name}". Take it out.')
        elif not texts:
            problems.append(
                f'config: statistics.covariates names "{name}", but the participants have no '
                f"values in such a column.{suggestion(name, present) or ' Add it to their sheet.'}"
            )
        elif words and len(words) < len(texts):
            problems.append(
                f'participants: the {column} of "{words[0]}" is "{texts[words[0]]}", while others '
                "have a number. Give everyone a number or everyone a word, or leave a cell empty."
            )
        covariates[name] = {s: folded(texts[s]) if words else numbers[s] for s in texts}
    if problems:
        raise StudyError(*problems)
    return covariates


def covariate_warnings(covariates: Covariates, groups: Mapping[str, str]) -> Iterator[str]:
    names = sorted(set(groups.values()))
    if covariates and len(names) < 2:
        yield "statistics.covariates is not used: it is for comparing two or more groups."
        return
    for name, values in covariates.items():
        if lacking := [subject for subject in groups if subject not in values]:
            yield (
                f'These participants have no value for "{name}", and are excluded from the ANCOVA: '
                f"{some(lacking)}."
            )
        members = {g: [v for s, v in values.items() if groups.get(s) == g] for g in names}
        unbalanced = [
            pair for pair in combinations(names, 2) if _differ(members[pair[0]], members[pair[1]])
        ]
        if shown := [group for group in names if any(group in pair for pair in unbalanced)]:
            described = "; ".join(f"{group}: {_summary(members[group])}" for group in shown)
            yield (
                f'The covariate "{name}" is confounded with the groups ({described}). A difference '
                "between them may come from it. The ANCOVA adjusts for it, but that works only if "
                "the groups overlap on the covariate and its effect is linear."
            )


def _differ(first: Sequence[float | str], second: Sequence[float | str]) -> bool:
    if min(len(first), len(second)) < 2:
        return False
    if isinstance(first[0], str):
        a = Counter(first)
        b = Counter(second)
        return sum(abs(a[k] / len(first) - b[k] / len(second)) for k in a | b) / 2 >= UNBALANCED
    sides = [[float(value) for value in side] for side in (first, second)]
    gap = abs(fmean(sides[0]) - fmean(sides[1]))
    deviation = math.sqrt(fmean(map(variance, sides)))
    error = math.sqrt(sum(variance(side) / len(side) for side in sides))
    return gap > min(LARGE * deviation, max(MEDIUM * deviation, SIGNIFICANT * error))


def _summary(values: Sequence[float | str]) -> str:
    if isinstance(values[0], str):
        return ", ".join(f"{count} {word}" for word, count in Counter(values).most_common(3))
    return f"mean {fmean(map(float, values)):.3g}"
