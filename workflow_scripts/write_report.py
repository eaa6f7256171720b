"""Write the study's report, the results section and the tables for a paper."""

from pathlib import Path
from typing import Any

from stillwave.group.design import Design
from stillwave.report.study.page import write_report
from stillwave.report.study_facts import StudyFacts
from stillwave.report.subject.review_desk import name_review_file
from stillwave.results.job import job
from stillwave.results.status import with_earlier_steps
from stillwave.results.versions import version_warnings

snakemake: Any

with job(snakemake):
    checks = [Path(path) for path in snakemake.input.checks]
    params = snakemake.params
    design = Design(**params.design)
    facts = StudyFacts(**params.facts)
    results = Path(snakemake.input.tests).parent
    steps = with_earlier_steps([snakemake.input.tested])
    warnings = [*version_warnings(steps, params.installed), *params.warnings]
    name_review_file(results, params.review_file)
    write_report(results, design, facts, params.settings, checks, warnings)
