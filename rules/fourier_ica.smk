rule fit_fourier_ica:
    """Decompose one participant's short-time spectra, and select the alpha component."""
    input:
        cleaning=plan.status_of("clean"),
        prepared=plan.status_of("prepare"),
        stale=if_stale("fit_fourier_ica"),
    output:
        status="results/{variant}sub-{subject}/fourier_ica/status.json",
        folder=directory("results/{variant}sub-{subject}/fourier_ica"),
    log:
        "logs/{variant}sub-{subject}/fit_fourier_ica.log",
    priority: 1  # The longest jobs start first.
    group:
        "methods"
    conda:
        "../envs/fourier_ica.yaml"
    threads: 1
    resources:
        mem_mb=plan.method_memory("fourier_ica"),
        runtime=plan.method_minutes("fourier_ica"),
    params:
        settings=plan.settings_for("fourier_ica"),
        files=plan.method_files("fourier_ica"),
        decisions=plan.decisions("alpha"),
        seed=plan.seed,
        code=plan.code("fit_fourier_ica"),
    script:
        "../workflow_scripts/fit_fourier_ica.py"
