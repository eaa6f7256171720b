# What the pages load by name, and no import statement shows.
METHOD_PAGES = ("methods/*/pages.py", "methods/*/pages/*.py", "methods/*/declaration.py")
PAGE_CODE = ("report/templates/*", *METHOD_PAGES)


rule write_subject_page:
    """Draw what the cleaning and each method did with one participant."""
    input:
        statuses=plan.statuses,
        stale=if_stale("write_subject_page"),
    output:
        page="results/sub-{subject}/report.html",
        status="results/steps/sub-{subject}/write_subject_page/status.json",
    log:
        "logs/sub-{subject}/write_subject_page.log",
    group:
        "methods"
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1500),
        runtime=plan.minutes(10),
    params:
        page=plan.page,
        code=plan.code("write_subject_page", *PAGE_CODE),
    script:
        "../workflow_scripts/write_subject_page.py"


rule write_methods:
    """Write a methods section and the provenance, from what ran."""
    input:
        statuses=plan.statuses,
        tests=rules.test_group.output.tests,
        tested=rules.test_group.output.status,
        stale=if_stale("write_methods"),
    output:
        methods=report("results/methods.md", caption="captions/methods.rst", category="Findings"),
        provenance="results/provenance.json",
        status="results/steps/write_methods/status.json",
    log:
        "logs/write_methods.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1000, per_subject=5),
        runtime=plan.minutes(10, per_subject=0.1),
    params:
        config=plan.whole_config,
        design=plan.design,
        facts=plan.study_facts,
        files=plan.typed_files,
        code=plan.code("write_methods", *METHOD_PAGES, MODELS),
    script:
        "../workflow_scripts/write_methods.py"


rule write_report:
    """Write the study's report, the results section and the tables for a paper."""
    input:
        tests=rules.test_group.output.tests,
        tested=rules.test_group.output.status,
        methods=rules.write_methods.output.methods,
        worded=rules.write_methods.output.status,
        checks=lambda wildcards: plan.checks(targets()),
        pages=expand(rules.write_subject_page.output.page, subject=plan.subjects),
        stale=if_stale("write_report"),
    output:
        report=report("results/report.html", caption="captions/report.rst", category="Findings"),
        results=report("results/results.md", caption="captions/results.rst", category="Findings"),
        tables=directory("results/paper_tables"),
        figures="results/report_figures/index.tsv",
        figure_folder=directory("results/report_figures"),
        summary="results/report_summary.json",
        review_file="results/review_file.js",
        status="results/steps/write_report/status.json",
    log:
        "logs/write_report.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1500, per_subject=10),
        runtime=plan.minutes(10, per_subject=0.1),
    params:
        design=plan.design,
        facts=plan.study_facts,
        settings=plan.report_settings,
        warnings=lambda wildcards: plan.warnings(targets()),
        review_file=plan.review_file,
        installed=plan.installed,
        code=plan.code("write_report", *PAGE_CODE, MODELS),
    script:
        "../workflow_scripts/write_report.py"
