rule sweep_dynamics:
    """Test one participant's residuals at each window length. Only `window: auto` needs this."""
    input:
        cleaning=plan.status_of("clean"),
        stale=if_stale("sweep_dynamics"),
    output:
        status="results/{variant}sub-{subject}/dynamics_sweep/status.json",
        folder=directory("results/{variant}sub-{subject}/dynamics_sweep"),
    log:
        "logs/{variant}sub-{subject}/sweep_dynamics.log",
    conda:
        "../envs/dynamics.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1000, times_recordings=4),
        runtime=plan.minutes(10, per_gigabyte=20),
    params:
        settings=plan.settings_for("dynamics", "rate", "band", "dimensions", "sweep"),
        code=plan.code("sweep_dynamics"),
    script:
        "../workflow_scripts/sweep_dynamics.py"


rule choose_dynamics_window:
    """Choose the longest window that gives stationary residuals in every participant."""
    input:
        sweeps=expand(rules.sweep_dynamics.output.status, subject=plan.subjects, allow_missing=True),
        stale=if_stale("choose_dynamics_window"),
    output:
        choice="results/{variant}dynamics/window.json",
        status="results/{variant}steps/choose_dynamics_window/status.json",
    log:
        "logs/{variant}choose_dynamics_window.log",
    conda:
        "../envs/dynamics.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(500),
        runtime=plan.minutes(5),
    params:
        tolerance=lambda w: plan.configs[w.variant]["dynamics"]["sweep"]["tolerance"],
        code=plan.code("choose_dynamics_window"),
    script:
        "../workflow_scripts/choose_dynamics_window.py"


rule fit_dynamics:
    """Fit an AR(1) model to each short window of one participant's clean EEG, and test its modes."""
    input:
        cleaning=plan.status_of("clean"),
        prepared=plan.status_of("prepare"),
        choice=branch(
            lambda w: plan.configs[w.variant]["dynamics"]["window"] == "auto",
            rules.choose_dynamics_window.output.choice,
        ),
        stale=if_stale("fit_dynamics"),
    output:
        status="results/{variant}sub-{subject}/dynamics/status.json",
        folder=directory("results/{variant}sub-{subject}/dynamics"),
    log:
        "logs/{variant}sub-{subject}/fit_dynamics.log",
    group:
        "methods"
    conda:
        "../envs/dynamics.yaml"
    threads: 1
    resources:
        mem_mb=plan.method_memory("dynamics"),
        runtime=plan.method_minutes("dynamics"),
    params:
        settings=plan.settings_for("dynamics"),
        contrasts=plan.contrasts,
        seed=plan.seed,
        code=plan.code("fit_dynamics"),
    script:
        "../workflow_scripts/fit_dynamics.py"
