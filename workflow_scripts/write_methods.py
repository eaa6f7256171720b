"""Write the methods section and the provenance."""

import json
from pathlib import Path
from typing import Any

from stillwave.group.design import Design
from stillwave.report.study_facts import StudyFacts
from stillwave.report.texts.methods import methods_section
from stillwave.report.texts.provenance import provenance
from stillwave.results.job import job
from stillwave.results.status import write_whole

snakemake: Any

with job(snakemake):
    path, params = Path(snakemake.output.methods), snakemake.params
    record = provenance(params.config, [Path(p) for p in snakemake.input.statuses], params.files)
    write_whole(Path(snakemake.output.provenance), json.dumps(record, indent=1, ensure_ascii=False))
    versions = {name: used for name, used in record["versions"].items() if name != "stillwave"}
    design, facts = Design(**params.design), StudyFacts(**params.facts)
    results = Path(snakemake.input.tests).parent
    write_whole(path, methods_section(results, params.config, design, facts, versions))
