"""Numbers as a reader expects them."""

import math

PRINTED_UNITS = {"1/s": "s⁻¹"}  # After a number, "1/s" would read as a second number.


def number(value: float, digits: int = 2) -> str:
    """At least `digits` significant digits, with a true minus sign."""
    if not math.isfinite(value):
        return "n/a"
    decimals = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    text = f"{value:.{max(decimals, 0)}f}" if decimals < 7 else f"{value:.1e}"
    return text.replace("-", "−")


def p_value(p: float) -> str:
    return "< 0.0001" if p < 1e-4 else number(p)


def with_unit(text: str, unit: str) -> str:
    """A unit of `1` marks a pure number."""
    return text if unit == "1" else f"{text} {PRINTED_UNITS.get(unit, unit)}"


def per(unit: str, step: str) -> str:
    """The unit of a slope."""
    return f"per {step}" if unit == "1" else f"{unit} per {step}"


def axis_label(text: str, unit: str) -> str:
    text = sentence_case(text)
    if unit == "1":
        return text
    return f"{text}, {unit}" if text.endswith(")") else f"{text} ({unit})"


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
