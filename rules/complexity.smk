rule measure_complexity:
    """Measure the complexity of one participant's EEG at each electrode."""
    input:
        cleaning=plan.status_of("clean"),
        prepared=plan.status_of("prepare"),
        stale=if_stale("measure_complexity"),
    output:
        status="results/{variant}sub-{subject}/complexity/status.json",
        folder=directory("results/{variant}sub-{subject}/complexity"),
    log:
        "logs/{variant}sub-{subject}/measure_complexity.log",
    group:
        "methods"
    conda:
        "../envs/complexity.yaml"
    threads: 1
    resources:
        mem_mb=plan.method_memory("complexity"),
        runtime=plan.method_minutes("complexity"),
    params:
        settings=plan.settings_for("complexity"),
        seed=plan.seed,
        libraries=plan.libraries("complexity"),
        code=plan.code("measure_complexity"),
    script:
        "../workflow_scripts/measure_complexity.py"
