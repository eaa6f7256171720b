"""The component that the paper's figures follow."""

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from stillwave.drawing.view import MethodResults
from stillwave.methods.complex_ica.pages.saved import SavedComponents
from stillwave.methods.complex_ica.pages.saved_trials import SavedTrials

THETA_HERTZ = 5.12


@dataclass(frozen=True)
class ExampleComponent:
    """A complex component of the example participant. `row` is its row of `components.tsv`."""

    subject: str
    folder: Path
    remark: str
    saved: SavedComponents
    trials: SavedTrials | None
    row: pd.Series

    @property
    def name(self) -> str:
        return (
            f"complex component {self.row['component']} of participant {self.subject} at "
            f"{self.row['frequency']:.3g} Hz"
        )

    def caption(self, text: str) -> str:
        """The text, followed by why this component is the one shown."""
        why = "the most strongly phase-locked to the events" if self.trials else "the strongest"
        choice = f"This complex component was chosen because it is {why} in its band."
        return f"{text} {choice} {self.remark}".strip()


def example_component(results: MethodResults) -> ExampleComponent:
    """In the band nearest to the paper's, from a participant with trials if anyone has them."""
    with_trials = {
        subject: folder
        for subject, folder in results.folders.items()
        if (folder / "trials.tsv").exists()
    }
    participant = replace(results, folders=with_trials or results.folders).example()
    folder = participant.folder
    conditions = map(SavedTrials.load, sorted(folder.glob("erp_images_*.npz")))
    trials = max(conditions, key=lambda saved: len(saved.images["response_times"]), default=None)
    saved = SavedComponents.load(folder)
    # At 0 Hz nothing is complex, so that band is the last choice.
    frequency = min(saved.table["frequency"], key=lambda f: (f == 0, abs(f - THETA_HERTZ)))
    rows = saved.find(trials.components(frequency)) if trials else saved.table
    rows = rows[(rows["variant"] == "complex") & (rows["frequency"] == frequency)]
    return ExampleComponent(
        participant.subject, folder, participant.remark, saved, trials, rows.iloc[0]
    )
