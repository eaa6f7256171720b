"""The narrow-band interference that is left in the cleaned data, and the warning on it."""

from stillwave.results.quality import QUALITY_COLUMNS
from stillwave.results.tables import Column

INTERFERENCE_TABLE = "interference.tsv"
INTERFERENCE_COLUMNS = {
    "session": QUALITY_COLUMNS["session"],
    "condition": QUALITY_COLUMNS["condition"],
    "frequency": Column(
        "Frequency of a narrow peak in the mean PSD of the electrodes", float, "Hz"
    ),
    "excess": Column("Height of the peak above the PSD at neighbouring frequencies", float, "dB"),
}


def interference_warning(affected: str) -> str:
    """`affected` is a cell of the column `interference` of `tests.tsv`."""
    return (
        "Warning: narrow-band interference lies in or next to this result's frequency band in "
        f"participant {affected}. It can create or hide an effect."
    )
