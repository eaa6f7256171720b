rule measure_spectra:
    """Measure one participant's spectra at the sensors."""
    input:
        cleaning=plan.status_of("clean"),
        prepared=plan.status_of("prepare"),
        stale=if_stale("measure_spectra"),
    output:
        status="results/{variant}sub-{subject}/spectra/status.json",
        folder=directory("results/{variant}sub-{subject}/spectra"),
    log:
        "logs/{variant}sub-{subject}/measure_spectra.log",
    group:
        "methods"
    conda:
        "../envs/spectra.yaml"
    threads: 1
    resources:
        mem_mb=plan.method_memory("spectra"),
        runtime=plan.method_minutes("spectra"),
    params:
        settings=plan.settings_for("spectra"),
        code=plan.code("measure_spectra"),
    script:
        "../workflow_scripts/measure_spectra.py"
