TABLES = "features tests status quality maps group_maps time_courses segments".split()
# The kinds of test are loaded by name, and no import statement shows them.
MODELS = "group/models/*.py"


rule test_group:
    """Gather all participants' features, and run the group tests."""
    input:
        statuses=plan.statuses,
        stale=if_stale("test_group"),
    output:
        features=report("results/features.tsv", caption="captions/features.rst", category="Tables"),
        tests=report("results/tests.tsv", caption="captions/tests.rst", category="Tables"),
        status_table=report("results/status.tsv", caption="captions/status.rst", category="Tables"),
        quality=report("results/quality.tsv", caption="captions/quality.rst", category="Tables"),
        maps="results/maps.tsv",
        group_maps="results/group_maps.tsv",
        time_courses="results/time_courses.tsv",
        segments=report("results/segments.tsv", caption="captions/segments.rst", category="Tables"),
        columns=expand("results/{name}.json", name=TABLES),
        pooled=plan.pooled_tables,
        status="results/steps/test_group/status.json",
    log:
        "logs/test_group.log",
    conda:
        "../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1500, per_subject=20),
        runtime=plan.minutes(15, per_subject=0.3),
    params:
        design=plan.design,
        strict=plan.value("strict"),
        settings=plan.method_settings,
        segments=plan.value("segments"),
        ratings=plan.ratings,
        code=plan.code("test_group", "methods/*/features.py", MODELS),
    script:
        "../workflow_scripts/test_group.py"
