"""The classic bands, and the settings with which a study defines further ones."""

import re
from collections.abc import Iterable
from typing import Annotated, Any

from pydantic import AfterValidator, ValidationError, WrapValidator

CLASSIC_BANDS = {
    "delta": (1.0, 4.0),
    "theta": (4.0, 8.0),
    "alpha": (8.0, 13.0),
    "beta": (13.0, 30.0),
    "gamma": (30.0, 45.0),
}


def _name(text: str) -> str:
    if not re.fullmatch(r"[^\W\d_]\w{0,29}", text):
        raise ValueError(
            "a name should start with a letter, contain only letters, digits and underscores, "
            "and have at most 30 characters"
        )
    return text


Name = Annotated[str, AfterValidator(_name)]


def written_as(forms: str) -> WrapValidator:
    """One message for a setting that has several forms, in place of one for each form."""

    def check(value: Any, convert: Any) -> Any:
        try:
            return convert(value)
        except ValidationError:
            raise ValueError(f"it should be {forms}") from None

    return WrapValidator(check)


def require_new(names: Iterable[str], built_in: Iterable[str], kind: str) -> None:
    """A feature's name means the same in every study."""
    if taken := [name for name in names if name.casefold() in built_in]:
        raise ValueError(f'the {kind} "{taken[0]}" is built in. Give yours another name')


def spoken(name: str) -> str:
    return name.replace("_", " ")


def band_title(name: str) -> str:
    if name not in CLASSIC_BANDS:
        return spoken(name)
    return "{}, {:g}–{:g} Hz".format(name.capitalize(), *CLASSIC_BANDS[name])
