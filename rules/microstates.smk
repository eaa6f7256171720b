rule find_microstates:
    """Classify one participant's alpha maps, and segment them into microstates."""
    input:
        cleaning=plan.status_of("clean"),
        prepared=plan.status_of("prepare"),
        stale=if_stale("find_microstates"),
    output:
        status="results/{variant}sub-{subject}/microstates/status.json",
        folder=directory("results/{variant}sub-{subject}/microstates"),
    log:
        "logs/{variant}sub-{subject}/find_microstates.log",
    group:
        "methods"
    conda:
        "../envs/microstates.yaml"
    threads: 1
    resources:
        mem_mb=plan.method_memory("microstates"),
        runtime=plan.method_minutes("microstates"),
    params:
        settings=plan.settings_for("microstates"),
        seed=plan.seed,
        code=plan.code("find_microstates"),
    script:
        "../workflow_scripts/find_microstates.py"
