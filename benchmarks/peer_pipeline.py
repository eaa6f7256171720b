"""mne-bids-pipeline on one participant per process, without its reports (it has no switch).

This runs in the peer's environment: its arguments are a config, the steps and the participants.
"""

import sys
from multiprocessing import get_context
from unittest.mock import MagicMock


def clean(config: str, steps: str, subject: str) -> None:
    from mne_bids_pipeline import _report

    _report._open_report = MagicMock()  # Before the steps import it.
    from mne_bids_pipeline._main import main
    from mne_bids_pipeline.steps.preprocessing import _06a2_find_ica_artifacts

    _06a2_find_ica_artifacts._add_report_icalabel = MagicMock()
    sys.argv[1:] = ["--config", config, "--steps", steps, "--subject", subject]
    main()


if __name__ == "__main__":
    config, steps, *subjects = sys.argv[1:]
    runs = [get_context("spawn").Process(target=clean, args=(config, steps, s)) for s in subjects]
    for run in runs:
        run.start()
    for run in runs:
        run.join()
    sys.exit(any(run.exitcode for run in runs))
