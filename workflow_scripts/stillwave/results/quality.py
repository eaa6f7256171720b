"""The measures of `quality.tsv`."""

from dataclasses import dataclass

from stillwave.results.features import FEATURE_COLUMNS
from stillwave.results.tables import Column

METHOD, ROLE = "quality", "control"


@dataclass(frozen=True)
class Measure:
    """A difference of `material` or more can change a finding. It is None for brain activity.

    `worse` is the sign of a change for the worse. A measure `of_session` is the same in all of a
    session's conditions.
    """

    label: str
    unit: str
    material: float | None
    worse: int = 1
    of_session: bool = False
    is_proportion: bool = False


MEASURES = {
    "kept_share": Measure("proportion of time retained", "1", 0.1, worse=-1, is_proportion=True),
    "lost_share": Measure("proportion of time lost", "1", 0.05, is_proportion=True),
    "clipped_share": Measure("proportion of time with clipping", "1", 0.03, is_proportion=True),
    "amplitude": Measure("median channel amplitude", "µV", 10),
    "blinks_per_minute": Measure("blink rate", "per minute", 10),
    "blink_ratio": Measure("blink amplitude ratio", "1", 0.25),
    "muscle_share": Measure(
        "proportion of clean time with muscle activity", "1", 0.2, is_proportion=True
    ),
    "line_excess": Measure("strongest narrow-band interference", "dB", 6),
    "drowsy_share": Measure(
        "proportion of clean time with signs of sleep", "1", 0.1, is_proportion=True
    ),
    "alpha_level": Measure("mean alpha power", "dB", None),
    "high_level": Measure("high-frequency power", "dB", 3),
    "removed_components": Measure("number of removed components", "1", 3, of_session=True),
    "interpolated_channels": Measure("number of interpolated channels", "1", 2, of_session=True),
}
OF_SESSION = [name for name, measure in MEASURES.items() if measure.of_session]
QUALITY_COLUMNS = {
    "session": Column("The recording session: one placement of the cap"),
    "condition": FEATURE_COLUMNS["condition"],
    "measure": Column("What was measured"),
    "value": Column("The measure's value, in the row's unit", float),
    "unit": Column("The value's unit. Power in dB is relative to 1 µV²"),
    "band_low": Column("For a measure of power, the lower edge of its band", float, "Hz"),
    "band_high": Column("For a measure of power, the upper edge of its band", float, "Hz"),
}
