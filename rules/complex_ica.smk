rule fit_complex_ica:
    """Decompose each band of one participant into components that may travel over the scalp."""
    input:
        cleaning=plan.status_of("clean"),
        prepared=plan.status_of("prepare"),
        stale=if_stale("fit_complex_ica"),
    output:
        status="results/{variant}sub-{subject}/complex_ica/status.json",
        folder=directory("results/{variant}sub-{subject}/complex_ica"),
    log:
        "logs/{variant}sub-{subject}/fit_complex_ica.log",
    priority: 1  # The longest jobs start first.
    group:
        "methods"
    conda:
        "../envs/complex_ica.yaml"
    threads: 1
    resources:
        mem_mb=plan.method_memory("complex_ica"),
        runtime=plan.method_minutes("complex_ica"),
    params:
        settings=plan.settings_for("complex_ica"),
        seed=plan.seed,
        code=plan.code("fit_complex_ica"),
    script:
        "../workflow_scripts/fit_complex_ica.py"
