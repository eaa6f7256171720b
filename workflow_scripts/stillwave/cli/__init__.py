"""The command `stillwave`: init, check, run and demo."""

import argparse
import os
import sys
from pathlib import Path

from stillwave import __version__
from stillwave.errors import StudyError

LIBRARY = Path(__file__).resolve().parents[1]
WORKFLOW = LIBRARY / "workflow" if (LIBRARY / "workflow").is_dir() else LIBRARY.parents[1]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stillwave", description="From raw meditation EEG to group statistics and a report."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, purpose in (
        ("init", "write a config, and draft the sheet of recordings from the file names"),
        ("check", "show the design and any problems, without running the analysis"),
        ("run", "run the analysis (--verbose shows Snakemake's log)"),
        ("demo", "simulate a small study in a new folder, and run it"),
    ):
        command = commands.add_parser(name, help=purpose, description=purpose)
        command.add_argument("study", type=Path, help="the study's folder")
        if name == "init":
            where = "the folder with the recordings (default: the study's)"
            command.add_argument("recordings", type=Path, nargs="?", help=where)
        if name in ("run", "demo"):
            passed_on = "targets and options to pass on to Snakemake, such as --cores 4"
            command.add_argument("arguments", nargs=argparse.REMAINDER, help=passed_on)
    return parser


def main() -> None:
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    asked = _parser().parse_args()
    try:
        if asked.command == "init":
            from stillwave.cli.init import draft_study

            print(draft_study(asked.study, asked.recordings or asked.study))
            return
        if asked.command == "demo":
            from stillwave.cli.init import draft_demo

            draft_demo(asked.study)
        if not asked.study.is_dir():
            raise StudyError(f'"{asked.study}" is not a folder. `stillwave init` makes a study.')
        if asked.command in ("run", "demo"):
            from stillwave.cli.run import run_study

            sys.exit(run_study(WORKFLOW, asked.study, asked.arguments))
        from stillwave.cli.check import check_study

        os.chdir(asked.study)
        check_study(WORKFLOW)
    except StudyError as error:
        sys.exit(f"Please correct this:{error.listed()}")
    except KeyboardInterrupt:
        sys.exit("Stopped. Running again finishes the work.")
