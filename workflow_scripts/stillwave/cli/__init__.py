"""The command `stillwave`: init, check and run."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from stillwave import __version__
from stillwave.cli.run import snakemake_command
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
        ("init", "write a study's config, and draft its sheet from the files found"),
        ("check", "list what would be analysed, and every problem, from the headers alone"),
        ("run", "run the workflow; other arguments, such as --cores 8, go to Snakemake"),
    ):
        command = commands.add_parser(name, help=purpose, description=purpose)
        command.add_argument("study", type=Path, help="the study's folder")
        if name == "init":
            where = "the folder with the recordings (default: the study's)"
            command.add_argument("recordings", type=Path, nargs="?", help=where)
        if name == "run":
            command.add_argument("arguments", nargs=argparse.REMAINDER, help="for Snakemake")
    return parser


def main() -> None:
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    asked = _parser().parse_args()
    try:
        if asked.command == "init":
            from stillwave.cli.init import draft_study

            print(draft_study(asked.study, asked.recordings or asked.study))
            return
        if not asked.study.is_dir():
            raise StudyError(f'"{asked.study}" is no folder. `stillwave init` makes a study.')
        if asked.command == "run":
            sys.exit(subprocess.call(snakemake_command(WORKFLOW, asked.study, asked.arguments)))
        from stillwave.cli.check import check_study

        os.chdir(asked.study)
        check_study(WORKFLOW)
    except StudyError as error:
        sys.exit(f"Please correct this:{error.listed()}")
    except KeyboardInterrupt:
        sys.exit("Stopped. Running again finishes the work.")
