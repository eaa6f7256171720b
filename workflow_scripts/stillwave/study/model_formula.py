"""The setting `statistics.model`, read as R reads the right side of a formula."""

import re
from collections.abc import Sequence
from itertools import combinations

from stillwave.errors import StudyError, some, suggestion

MAX_TERMS = 64
SETTING = "config: statistics.model"
EXAMPLE = '"condition * group + age"'

Term = frozenset[str]


def model_terms(text: str, known: Sequence[str]) -> list[tuple[str, ...]]:
    """The fixed effects that a formula names. The text is split, and never evaluated.

    Parameters
    ----------
    text
        Names joined by `:` (their interaction), `*` (both, and their interaction) and `+`,
        which bind in that order.
    known
        The names that may be used. They are matched without regard to case.

    Returns
    -------
    list of tuple of str
        The terms in R's order: main effects first, then the interactions by their degree.
        Within a term, the names are in the order of their first use, and spelt as in `known`.

    Raises
    ------
    StudyError
        If the text is no such formula, or an interaction lacks a lower-order term.

    Examples
    --------
    >>> model_terms("Condition * group + age", ["age", "condition", "group"])
    [('condition',), ('group',), ('age',), ('condition', 'group')]
    """
    products = [_factors(product, known) for product in text.split("+")]
    terms: list[Term] = []
    for factors in products:
        terms = _distinct([*terms, *_crossed(factors)])

    names = [name for factors in products for factor in factors for name in factor]
    ordered = [tuple(sorted(term, key=names.index)) for term in sorted(terms, key=len)]
    for term in ordered:
        _require_lower_orders(term, ordered)
    return ordered


def names_in(text: str) -> list[str]:
    """As they are typed, before anything is known of them."""
    return [word.strip() for word in re.split(r"[+*:]", text)]


def _factors(product: str, known: Sequence[str]) -> list[list[str]]:
    """The names in each factor of a product: `a:b * c` gives [[a, b], [c]]."""
    factors = product.split("*")
    return [[_known_name(word.strip(), known) for word in factor.split(":")] for factor in factors]


def _known_name(word: str, known: Sequence[str]) -> str:
    if word in known:
        return word
    for name in known:
        if name.casefold() == word.casefold():
            return name
    raise StudyError(f"{SETTING} {_problem(word, known)}")


def _problem(word: str, known: Sequence[str]) -> str:
    """Why a word is no known name, and what to write instead."""
    if not word:
        return f"has an empty term. Put a name on both sides of every +, * and :, as in {EXAMPLE}."
    if "~" in word:
        return (
            'has a "~", but the outcome is always the feature that is tested. '
            f'Write only what follows the "~", as in {EXAMPLE}.'
        )
    if "|" in word:
        return (
            "has a random effect. A random intercept for each participant is always included, "
            f"and no other can be added. Write only the fixed effects, as in {EXAMPLE}."
        )
    if "(" in word or ")" in word:
        return (
            'cannot have parentheses. Write the terms out: "a * c + b * c" for "(a + b) * c". '
            "A random intercept for each participant is always included."
        )
    return (
        f'has the unknown name "{word}".{suggestion(word, known)} '
        f"Use only +, * and : between these names: {some(known, at_most=20)}."
    )


def _crossed(factors: Sequence[Sequence[str]]) -> list[Term]:
    """The terms of a product. Each factor doubles them, so they are counted after each."""
    terms: list[Term] = []
    for factor in map(frozenset, factors):
        interactions = [term | factor for term in terms]
        terms = _distinct([*terms, factor, *interactions])
    return terms


def _distinct(terms: Sequence[Term]) -> list[Term]:
    distinct = list(dict.fromkeys(terms))
    if len(distinct) > MAX_TERMS:
        raise StudyError(
            f"{SETTING} has more than {MAX_TERMS} terms, since every * adds all interactions. "
            "Use * only for the interactions that you want to test, and + for the rest."
        )
    return distinct


def _require_lower_orders(term: tuple[str, ...], terms: Sequence[tuple[str, ...]]) -> None:
    if len(term) == 1:
        return
    lower_orders = combinations(term, len(term) - 1)
    missing = [f'"{":".join(lower)}"' for lower in lower_orders if lower not in terms]
    if missing:
        raise StudyError(
            f'{SETTING} has the interaction "{":".join(term)}" without {some(missing)}. '
            f'An interaction needs its lower-order terms. Write "{" * ".join(term)}", '
            "which includes them."
        )
