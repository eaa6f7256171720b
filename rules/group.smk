rule test_group:
    """Gather everyone's features, and run the group tests."""
    input:
        plan.statuses,
    output:
        features=report("results/features.tsv", category="Tables"),
        tests=report("results/tests.tsv", category="Tables"),
        status=report("results/status.tsv", category="Tables"),
        quality=report("results/quality.tsv", category="Tables"),
        maps="results/maps.tsv",
        time_courses="results/time_courses.tsv",
    log:
        "logs/test_group.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1500, per_subject=10),
        runtime=plan.minutes(10, per_subject=0.1),
    params:
        design=plan.design,
        strict=plan.value("strict"),
        code=plan.code("test_group"),
    script:
        "../workflow_scripts/test_group.py"
