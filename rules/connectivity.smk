rule measure_connectivity:
    """Measure the phase coupling of each pair of one participant's electrodes."""
    input:
        cleaning=plan.status_of("clean"),
        prepared=plan.status_of("prepare"),
        stale=if_stale("measure_connectivity"),
    output:
        status="results/{variant}sub-{subject}/connectivity/status.json",
        folder=directory("results/{variant}sub-{subject}/connectivity"),
    log:
        "logs/{variant}sub-{subject}/measure_connectivity.log",
    group:
        "methods"
    conda:
        "../envs/connectivity.yaml"
    threads: 1
    resources:
        mem_mb=plan.method_memory("connectivity"),
        runtime=plan.method_minutes("connectivity"),
    params:
        settings=plan.settings_for("connectivity"),
        libraries=plan.libraries("connectivity"),
        code=plan.code("measure_connectivity"),
    script:
        "../workflow_scripts/measure_connectivity.py"
