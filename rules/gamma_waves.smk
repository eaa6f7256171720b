# In this design the planted waves are used as the marks that the paper's procedure needs.
PLANTED_MARKS = plan.study.simulated and plan.config["simulation"]["design"] == "vazquez2013"


rule find_gamma_waves:
    """Separate one participant's EEG into sources, and detect paroxysmal gamma waves in them."""
    input:
        cleaning=plan.status_of("clean"),
        prepared=plan.status_of("prepare"),
        truth=rules.simulate.output.truth if PLANTED_MARKS else [],
        stale=if_stale("find_gamma_waves"),
    output:
        status="results/{variant}sub-{subject}/gamma_waves/status.json",
        folder=directory("results/{variant}sub-{subject}/gamma_waves"),
    log:
        "logs/{variant}sub-{subject}/find_gamma_waves.log",
    group:
        "methods"
    conda:
        "../envs/gamma_waves.yaml"
    threads: 1
    resources:
        mem_mb=plan.method_memory("gamma_waves"),
        runtime=plan.method_minutes("gamma_waves"),
    params:
        settings=plan.settings_for("gamma_waves"),
        files=plan.method_files("gamma_waves"),
        encoding=plan.value("encoding"),
        sounds=plan.sound_files,
        contrasts=plan.contrasts,
        seed=plan.seed,
        code=plan.code("find_gamma_waves"),
    script:
        "../workflow_scripts/find_gamma_waves.py"
