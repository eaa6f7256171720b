"""What a comparison compares, in words."""

from stillwave.group.design import Comparison, Term


def quantity(comparison: Comparison, label: str) -> str:
    """The one value that each unit brings to the test."""
    condition, session = comparison.condition, comparison.session
    if session is None and condition.is_difference:
        return f"the change in {label} from {condition.second} to {condition.first}"
    what = _in_conditions(comparison, label)
    if session and session.is_difference:
        return f"the change from {session.second} to {session.first} in {what}"
    return what + _in_session(comparison)


def across_groups(comparison: Comparison, label: str) -> str:
    """The quantity in a test between groups. If it is a change, that test is of an interaction."""
    what = quantity(comparison, label)
    return f"{what} ({interaction(comparison)})" if comparison.is_change else what


def interaction(comparison: Comparison) -> str:
    """The name of a difference between groups in this change."""
    factors = ["group"]
    if comparison.condition.is_difference:
        factors.append("condition")
    if comparison.is_between_sessions:
        factors.append("session")
    return term_words(tuple(factors))


def compared_sides(comparison: Comparison, label: str) -> tuple[str, str, str]:
    """What was compared, and its two sides: the groups, else the sessions, else the conditions."""
    condition, session, groups = comparison.condition, comparison.session, comparison.groups
    if groups and groups.is_difference:
        return (
            across_groups(comparison, label),
            f"the {groups.first} group",
            f"the {groups.second} group",
        )
    if session and session.is_difference:
        what = _in_conditions(comparison, label) + in_group(comparison)
        return what, f"session {session.first}", f"session {session.second}"
    what = label + in_group(comparison) + _in_session(comparison)
    return what, condition.first, str(condition.second)


def in_group(comparison: Comparison) -> str:
    if comparison.groups and comparison.is_within_a_group:
        return f" in the {comparison.groups.first} group"
    return ""


def term_words(factors: tuple[str, ...]) -> str:
    if len(factors) > 1:
        return f"{' × '.join(factors)} interaction"
    return f"main effect of {factors[0]}"


def question_words(comparison: Comparison, *, of_groups: bool = False) -> str:
    """Without its question mark. It is `of_groups` if it compares all of them at once."""
    if comparison.factors:
        return f"Is there a {term_words(comparison.factors)}"
    of_groups |= comparison.is_between_groups
    condition, session = comparison.condition, comparison.session
    where = "" if comparison.is_between_groups or not comparison.groups else " within a group"
    if session and session.is_difference:
        sessions = f"from {session.second} to {session.first}"
        if of_groups:
            return f"Is there a {interaction(comparison)} {sessions}"
        if condition.is_difference:
            return f"Is there a condition × session interaction {sessions}{where}"
        return f"Did the EEG change {sessions}{where}"
    if not of_groups:
        return f"Do the conditions differ{where}{_in_session(comparison)}"
    if condition.is_difference:
        return f"Is there a {interaction(comparison)}{_in_session(comparison)}"
    return f"Do the groups differ{_in_session(comparison)}"


def term_title(term: Term) -> str:
    return " − ".join(filter(None, term))


def title_words(comparison: Comparison) -> str:
    """Such as "trained − waitlist in the change from pre to post during rest"."""
    if comparison.factors:
        return term_words(comparison.factors)
    terms = (comparison.groups, comparison.session, comparison.condition)
    differences = [term for term in terms if term and term.is_difference]
    parts = [f"slope on {comparison.predictor}"] if comparison.predictor else []
    if differences:
        parts.append(term_title(differences[0]))
    parts = [", ".join(parts)]
    if len(differences) > 1:
        parts.append(f"in the change from {differences[1].second} to {differences[1].first}")
    if len(differences) > 2:
        parts.append(f"in {term_title(differences[2])}")
    if not comparison.condition.is_difference:
        parts.append(f"during {comparison.condition.first}")
    session = "" if comparison.is_between_sessions else _in_session(comparison)
    return (" ".join(parts) + session + in_group(comparison)).strip()


def _in_conditions(comparison: Comparison, label: str) -> str:
    condition = comparison.condition
    if condition.is_difference:
        return f"{label} ({condition.first} minus {condition.second})"
    return f"{label} during {condition.first}"


def _in_session(comparison: Comparison) -> str:
    return f" in session {comparison.session.first}" if comparison.session else ""
