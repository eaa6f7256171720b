rule prepare:
    """Read and filter one participant's recordings, and flag bad channels and segments."""
    input:
        simulated=plan.simulated_files,
        stale=if_stale("prepare"),
    output:
        status="results/{variant}sub-{subject}/prepare/status.json",
        folder=directory("results/{variant}sub-{subject}/prepare"),
    log:
        "logs/{variant}sub-{subject}/prepare.log",
    group:
        "cleaning"
    conda:
        "../envs/cleaning.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1000, times_recordings=8),
        runtime=plan.minutes(10, per_gigabyte=10),
    params:
        settings=plan.settings_for("prepare"),
        rows=plan.rows,
        files=plan.recording_files,
        reading=plan.reading,
        separately=plan.separately,
        decisions=plan.decisions("subject", "channel", "stretch"),
        code=plan.code("prepare"),
    script:
        "../workflow_scripts/prepare.py"


rule fit_artifact_ica:
    """Fit the artifact ICA and label its components."""
    input:
        prepared=plan.status_of("prepare"),
        stale=if_stale("fit_artifact_ica"),
    output:
        status="results/{variant}sub-{subject}/artifact_ica/status.json",
        folder=directory("results/{variant}sub-{subject}/artifact_ica"),
    log:
        "logs/{variant}sub-{subject}/fit_artifact_ica.log",
    priority: 2  # Finishing one participant before starting the next frees the disk.
    group:
        "cleaning"
    conda:
        "../envs/cleaning.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1500, times_recordings=3),
        runtime=plan.minutes(10, per_gigabyte=10),
    params:
        settings=plan.settings_for("artifact_ica"),
        seed=plan.seed,
        code=plan.code("fit_artifact_ica"),
    script:
        "../workflow_scripts/fit_artifact_ica.py"


rule apply_cleaning:
    """Remove the artifact components, interpolate bad channels, and re-reference."""
    input:
        prepared=plan.status_of("prepare"),
        fitted=plan.status_of("artifact_ica"),
        stale=if_stale("apply_cleaning"),
    output:
        status="results/{variant}sub-{subject}/clean/status.json",
        folder=directory("results/{variant}sub-{subject}/clean"),
    log:
        "logs/{variant}sub-{subject}/apply_cleaning.log",
    priority: 3
    group:
        "cleaning"
    conda:
        "../envs/cleaning.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1000, times_recordings=8),
        runtime=plan.minutes(10, per_gigabyte=10),
    params:
        settings=plan.settings_for("clean"),
        separately=plan.separately,
        decisions=plan.decisions("component"),
        code=plan.code("apply_cleaning"),
    script:
        "../workflow_scripts/apply_cleaning.py"
