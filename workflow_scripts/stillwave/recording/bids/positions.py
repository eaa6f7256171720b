"""`electrodes.tsv`: positions, turned by their landmarks or stated axes to face the nose."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import mne
import numpy as np

from stillwave.arrays import FloatArray
from stillwave.results.step import Messages
from stillwave.study.bids import coordinate_system_of, read_json
from stillwave.study.sheets import parse_number, read_sheet

# Where x, y and z point in the systems that BIDS names: Right, Anterior, Superior, and so on.
AXES = {
    "ALS": "ctf|4dbti|kityokogawa|eeglab",
    "RAS": "captrak|.*neuromag|chietiitab|mni|icbm|ixi|fs|acpc|talairach|scanras",
}
DIRECTIONS = dict(zip("RASLPI", np.vstack([np.eye(3), -np.eye(3)]), strict=True))
LANDMARKS = ("nas|nasion|nz", "lpa", "rpa")
METRES = {"m": 1, "cm": 0.01, "mm": 0.001}
Places = Mapping[str, FloatArray]


def listed_positions(path: Path, file: Path, messages: Messages) -> mne.channels.DigMontage | None:
    """In MNE's head frame, or None if it is not known which way they face."""
    places = {}
    for row in read_sheet(path, ["name", "x", "y", "z"]):
        place = np.array([parse_number(row.cells.get(axis, "")) for axis in "xyz"])
        if "name" in row.cells and np.isfinite(place).all() and place.any():
            places[row.cells["name"]] = place
    if not places:
        return None
    system = read_json(described) if (described := coordinate_system_of(path, file)) else {}
    landmarks = _landmarks(system, places)
    places = {k: p for k, p in places.items() if not re.fullmatch("|".join(LANDMARKS), k.lower())}
    points = np.array(list(places.values())).reshape(-1, 3)
    if landmarks is not None:
        points = _by_landmarks(points, *landmarks)
    elif axes := _stated_axes(system):
        points = points @ np.array([DIRECTIONS[letter] for letter in axes])
    else:
        messages.warn(
            f"The positions in {path} are not used, as nothing says which way they face. In its "
            "coordsystem.json, give AnatomicalLandmarkCoordinates (NAS, LPA and RPA), a system "
            'that BIDS knows, or the axes, such as "RAS", in EEGCoordinateSystemDescription.'
        )
        return None
    return mne.channels.make_dig_montage(dict(zip(places, points, strict=True)), coord_frame="head")


def _landmarks(system: Mapping[str, Any], places: Places) -> list[FloatArray] | None:
    """The nasion and both ears in the electrodes' units, if they are in the electrodes' system."""
    sources: list[tuple[Any, float]] = [(places, 1)]
    electrode_system = system.get("EEGCoordinateSystem")
    unit = METRES.get(str(system.get("EEGCoordinateUnits")))
    for key in ("AnatomicalLandmark", "Fiducials"):
        if system.get(f"{key}CoordinateSystem", electrode_system) == electrode_system:
            their_unit = METRES.get(str(system.get(f"{key}CoordinateUnits")))
            scale = their_unit / unit if unit and their_unit else 1
            sources.append((system.get(f"{key}Coordinates"), scale))
    for listed, scale in sources:
        try:
            landmarks = [
                scale * np.array(place, float).reshape(3)
                for pattern in LANDMARKS
                for name, place in listed.items()
                if re.fullmatch(pattern, name.lower())
            ]
        except (AttributeError, TypeError, ValueError):
            continue
        if (
            len(landmarks) == 3
            and np.linalg.norm(np.cross(landmarks[0] - landmarks[1], landmarks[2] - landmarks[1]))
            > 0
        ):
            return landmarks
    return None


def _by_landmarks(
    points: FloatArray, nose: FloatArray, left: FloatArray, right: FloatArray
) -> FloatArray:
    across = (right - left) / np.linalg.norm(right - left)
    origin = left + across * ((nose - left) @ across)
    forward = (nose - origin) / np.linalg.norm(nose - origin)
    turned = (points - origin) @ np.array([across, forward, np.cross(across, forward)]).T
    # In a left-handed system, the cap would now hang below the ears.
    return np.asarray(turned * (1, 1, -1 if np.median(turned[:, 2]) < 0 else 1))


def _stated_axes(system: Mapping[str, Any]) -> str | None:
    name = str(system.get("EEGCoordinateSystem", "")).lower()
    for axes, systems in AXES.items():
        if re.match(systems, name):
            return axes
    description = str(system.get("EEGCoordinateSystemDescription", ""))
    codes = {
        code
        for code in re.findall(r"\b[RASLPI]{3}\b", description)
        if abs(np.linalg.det([DIRECTIONS[letter] for letter in code])) > 0
    }
    return codes.pop() if len(codes) == 1 else None
