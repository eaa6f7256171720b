"""The sessions that the config keeps apart."""

from collections.abc import Collection, Sequence

from stillwave.errors import StudyError, some, suggestion


def resolve_sessions(asked: Sequence[str], present: Collection[str]) -> list[str]:
    """As the recordings spell them. `1` also names BIDS's `01`."""
    if not asked:
        return []
    padded = {name.lstrip("0"): name for name in present if name.isdigit()}
    names = [name if name in present else padded.get(name.lstrip("0"), name) for name in asked]
    problems = [
        f'config: sessions names "{name}", which is no session of the recordings.'
        + (suggestion(name, present) or f" They have: {some(sorted(present))}.")
        for name in names
        if name not in present
    ]
    if len(set(names)) < max(len(names), 2):
        problems.append("config: sessions should name two or more sessions, each once.")
    if not problems and (others := sorted(set(present) - set(names))):
        problems.append(
            f"config: sessions lacks {some(others)}, which the recordings have. Add them there, or "
            "take them out of the sheet (for BIDS, choose the sessions under conditions)."
        )
    if problems:
        raise StudyError(*problems)
    return names
