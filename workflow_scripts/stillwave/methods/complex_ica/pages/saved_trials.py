"""Look up a participant's saved ERP images for drawing."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from stillwave.arrays import FloatArray
from stillwave.drawing.complex_maps import MapImage
from stillwave.methods.complex_ica.pages.saved import KEY, VARIANT_NAMES, SavedComponents
from stillwave.results.tables import read_table


@dataclass(frozen=True)
class TrialView:
    """One component: its ERP images as (trials, times), and its rows of `event_related.tsv`."""

    title: str
    image: MapImage
    power: FloatArray
    phase: FloatArray
    time_courses: pd.DataFrame


@dataclass(frozen=True)
class SavedTrials:
    """One condition's `erp_images_<n>.npz`, and the rows of `event_related.tsv` that go with it."""

    images: dict[str, Any]
    time_courses: pd.DataFrame

    @classmethod
    def load(cls, path: Path) -> Self:
        with np.load(path) as file:
            images = dict(file)
        time_courses = read_table(path.with_name("event_related.tsv"))
        time_courses = time_courses[time_courses["condition"] == str(images["condition"])]
        return cls(images, time_courses.merge(pd.DataFrame({name: images[name] for name in KEY})))

    @property
    def order(self) -> str:
        """How the images' rows were made, as a caption says it."""
        answered = np.isfinite(self.images["response_times"]).any()
        order = "sorted by response time (black curve)" if answered else "in their recorded order"
        return f"Trials are {order} and smoothed over {self.images['smoothing']} trials."

    def components(self, frequency: float) -> pd.DataFrame:
        """Which component of each variant has images in that band, indexed as the images are."""
        keys = pd.DataFrame({name: self.images[name] for name in KEY})
        return keys[keys["frequency"] == frequency]

    def views(self, frequency: float, saved: SavedComponents) -> dict[str, TrialView]:
        shown = self.components(frequency)
        in_band = self.time_courses[self.time_courses["frequency"] == frequency]
        return {
            key.variant: TrialView(
                f"{VARIANT_NAMES[key.variant]}, IC {key.component}",
                image,
                self.images["power"][key.Index],
                self.images["phase"][key.Index],
                in_band[in_band["variant"] == key.variant],
            )
            for key, image in zip(shown.itertuples(), saved.images(saved.find(shown)), strict=True)
        }
