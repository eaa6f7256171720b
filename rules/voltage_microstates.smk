rule collect_voltage_peaks:
    """Take one participant's maps at peaks of global field power."""
    input:
        cleaning=plan.status_of("clean"),
        stale=if_stale("collect_voltage_peaks"),
    output:
        status="results/{variant}sub-{subject}/voltage_peaks/status.json",
        folder=directory("results/{variant}sub-{subject}/voltage_peaks"),
    log:
        "logs/{variant}sub-{subject}/collect_voltage_peaks.log",
    conda:
        "../envs/voltage_microstates.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1000, times_recordings=4),
        runtime=plan.minutes(10, per_gigabyte=10),
    params:
        settings=plan.settings_for("voltage_microstates"),
        code=plan.code("collect_voltage_peaks"),
    script:
        "../workflow_scripts/collect_voltage_peaks.py"


rule fit_voltage_maps:
    """Cluster everyone's peaks into the group's maps, and name them."""
    input:
        peaks=expand(
            rules.collect_voltage_peaks.output.status, subject=plan.subjects, allow_missing=True
        ),
        stale=if_stale("fit_voltage_maps"),
    output:
        maps="results/{variant}voltage_microstates/maps.tsv",
        folder=directory("results/{variant}voltage_microstates"),
        status="results/{variant}steps/fit_voltage_maps/status.json",
    log:
        "logs/{variant}fit_voltage_maps.log",
    conda:
        "../envs/voltage_microstates.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1000, per_subject=20),
        runtime=plan.minutes(10, per_subject=0.5),
    params:
        settings=plan.settings_for("voltage_microstates"),
        seed=plan.seed,
        libraries=plan.libraries("voltage_microstates"),
        code=plan.code("fit_voltage_maps"),
    script:
        "../workflow_scripts/fit_voltage_maps.py"


rule find_voltage_microstates:
    """Back-fit the group's maps to one participant's clean EEG."""
    input:
        cleaning=plan.status_of("clean"),
        prepared=plan.status_of("prepare"),
        peaks=rules.collect_voltage_peaks.output.status,
        maps=rules.fit_voltage_maps.output.maps,
        fitted=rules.fit_voltage_maps.output.status,
        stale=if_stale("find_voltage_microstates"),
    output:
        status="results/{variant}sub-{subject}/voltage_microstates/status.json",
        folder=directory("results/{variant}sub-{subject}/voltage_microstates"),
    log:
        "logs/{variant}sub-{subject}/find_voltage_microstates.log",
    group:
        "methods"
    conda:
        "../envs/voltage_microstates.yaml"
    threads: 1
    resources:
        mem_mb=plan.method_memory("voltage_microstates"),
        runtime=plan.method_minutes("voltage_microstates"),
    params:
        settings=plan.settings_for("voltage_microstates"),
        libraries=plan.libraries("voltage_microstates"),
        code=plan.code("find_voltage_microstates"),
    script:
        "../workflow_scripts/find_voltage_microstates.py"
