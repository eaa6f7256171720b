"""The results that Li (2008) reports, with the digits that the thesis prints."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from stillwave.drawing.numbers import axis_label
from stillwave.methods.microstates.declaration import PARAMETERS
from stillwave.methods.microstates.paper import this_study

SIDES = {
    "classes": ("frontal alpha", "occipital alpha"),
    "groups": ("meditators", "controls"),
}
# For each of a comparison's two sides, the mean and SD over 8 participants.
MeansAndSDs = tuple[tuple[float, float], tuple[float, float]]
MICROSTATES: dict[tuple[str, str], dict[str, MeansAndSDs]] = {
    ("classes", "both"): {  # Table 3.7
        "peaks_per_second": ((25.1, 2.8), (26.7, 2.1)),
        "mean_duration": ((83.8, 9.8), (71.5, 9.9)),
        "segments_per_second": ((6.3, 0.7), (6.8, 1.0)),
        "max_duration": ((221, 29), (201, 40)),
    },
    ("groups", "both"): {  # Table 3.8
        "peaks_per_second": ((26.7, 1.9), (25.3, 1.7)),
        "mean_duration": ((71.5, 9.9), (68.4, 8.8)),
        "segments_per_second": ((6.6, 1.0), (6.3, 0.8)),
        "max_duration": ((201, 40), (205, 32)),
    },
    ("classes", "maximum"): {  # Table 3.10
        "peaks_per_second": ((25, 1.7), (25, 1.7)),
        "mean_duration": ((208, 59), (175, 35)),
        "segments_per_second": ((4, 1.1), (5, 0.8)),
        "max_duration": ((517, 156), (477, 113)),
    },
    ("groups", "maximum"): {  # Table 3.11
        "peaks_per_second": ((25, 1.7), (26, 1.1)),
        "mean_duration": ((175, 35), (169, 41)),
        "segments_per_second": ((5, 0.8), (5, 0.7)),
        "max_duration": ((477, 113), (432, 89)),
    },
}
DURATION_BY_SECONDS: dict[float, MeansAndSDs] = {  # Table 3.9
    2: ((78.4, 11.1), (74.6, 15.0)),
    2.5: ((90.0, 18.7), (63.5, 11.8)),
    3: ((86.9, 16.4), (70.2, 12.1)),
    3.5: ((76.5, 8.4), (71.8, 9.4)),
    4: ((83.8, 9.8), (71.5, 9.9)),
}
DIPOLE_BY_RADIUS = {  # Table 2.2, with its unit as printed
    0.5: "CPz – O1, 96.5 mv²",
    0.7: "FCz – P8, 200 mv²",
    1: "FCz – P8, 197 mv²",
    1.5: "Fz – P8, 173 mv²",
    2: "O1 – TP8, 67 mv²",
}


@dataclass(frozen=True)
class Reported:
    """`measure(roles, *arguments)` gives this study's value of the quantity."""

    quantity: str
    published: str
    measure: Callable[..., str]
    arguments: tuple[Any, ...] = ()


def _group_size(role: str) -> list[Reported]:
    return [Reported("Number of participants", "8", this_study.group_size, (role,))]


def _frontal_time(role: str, stage: str, published: str) -> list[Reported]:
    quantity = "Time with frontal alpha in the example participant"
    return [Reported(quantity, published, this_study.frontal_time, (role, stage))]


def _between_centres(role: str, measure: str, published: str) -> list[Reported]:
    quantity = f"The {measure} between each pair of cluster centres"
    return [Reported(quantity, published, this_study.between_centres, (role, measure))]


def _clusters(role: str, sizes: str, spreads: str) -> list[Reported]:
    return [
        Reported("Epochs in each cluster", sizes, this_study.cluster_sizes, (role,)),
        Reported("Spread (SD) of each cluster", spreads, this_study.cluster_spreads, (role,)),
    ]


def _parameter(comparison: str, sites: str, name: str) -> list[Reported]:
    return [
        Reported(
            f"{axis_label(*PARAMETERS[name])}, {SIDES[comparison][side]}",
            f"M = {mean}, SD = {sd}, n = 8",
            this_study.parameter,
            (comparison, sites, side, name),
        )
        for side, (mean, sd) in enumerate(MICROSTATES[comparison, sites][name])
    ]


def _parameters(comparison: str, sites: str) -> list[Reported]:
    names = MICROSTATES[comparison, sites]
    return [row for name in names for row in _parameter(comparison, sites, name)]


def _maxima(comparison: str, sites: str, published: str) -> list[Reported]:
    quantity = "Maxima that lie in the region of their class"
    return [Reported(quantity, published, this_study.maxima_in_region, (comparison, sites))]


REPORTED: dict[str, list[Reported]] = {
    "Table 2.2": [
        Reported(f"Dipole and its strength at {radius} Dn", dipole, this_study.dipole_at, (radius,))
        for radius, dipole in DIPOLE_BY_RADIUS.items()
    ],
    "Table 2.3": _group_size("control"),
    "Table 2.4": _group_size("experimental"),
    "Figure 3.1": _frontal_time("control", "before", "None"),
    "Figure 3.2": _frontal_time("control", "main", "None"),
    "Figure 3.3": _frontal_time("control", "after", "None"),
    "Table 3.1": _between_centres("control", "correlation", "−0.105, −0.585, −0.745"),
    "Table 3.2": _between_centres("control", "distance", "0.742, 0.905, 1.5773"),
    "Table 3.3": _clusters("control", "109, 87, 86", "0.550, 0.675, 0.646"),
    "Figure 3.5": _frontal_time("experimental", "main", "About one third"),
    "Table 3.4": _between_centres("experimental", "correlation", "−0.620, −0.851, 0.116"),
    "Table 3.5": _between_centres("experimental", "distance", "0.938, 1.390, 0.624"),
    "Table 3.6": _clusters("experimental", "55, 57, 55", "0.603, 0.632, 0.525"),
    "Table 3.7": _parameters("classes", "both"),
    "Figure 3.7": _parameter("classes", "both", "mean_duration"),
    "Figure 3.8": _maxima("classes", "both", "Not all (no count is given)"),
    "Table 3.8": _parameters("groups", "both"),
    "Figure 3.9": _parameter("groups", "both", "mean_duration"),
    "Figure 3.10": _maxima("groups", "both", "Most (no count is given)"),
    "Table 3.9": [
        Reported(
            f"Mean microstate duration (ms) in {seconds} s of {SIDES['classes'][side]}",
            f"M = {mean}, SD = {sd}, n = 8",
            this_study.duration_at_length,
            (side, seconds),
        )
        for seconds, sides in DURATION_BY_SECONDS.items()
        for side, (mean, sd) in enumerate(sides)
    ],
    "Figure 3.11": [
        Reported(
            "How often the minimum moves to another electrode",
            "Often (no count is given)",
            this_study.moves_of_the_minimum,
        )
    ],
    "Table 3.10": _parameters("classes", "maximum"),
    "Figure 3.12": _maxima("classes", "maximum", "Most (no count is given)"),
    "Table 3.11": _parameters("groups", "maximum"),
    "Figure 3.13": _maxima("groups", "maximum", "Most (no count is given)"),
}
