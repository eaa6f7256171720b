rule sham:
    """Check the primary tests for a bias from unequal durations."""
    input:
        "results/sham.tsv",
        rules.write_report.output,
        rules.write_methods.output,


rule robustness:
    """Check whether the findings hold under other reasonable settings."""
    input:
        "results/robustness.tsv",
        rules.write_report.output,
        rules.write_methods.output,


rule draw_sham:
    """Test one method's features on many random splits of the baseline."""
    input:
        statuses=expand("results/sub-{subject}/{{method}}/status.json", subject=plan.subjects),
        stale=if_stale("draw_sham"),
    output:
        table="results/sham/{method}.tsv",
        columns="results/sham/{method}.json",
        status="results/steps/draw_sham_{method}/status.json",
    log:
        "logs/draw_sham_{method}.log",
    conda:
        "../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1000, per_subject=40),
        runtime=plan.minutes(10, per_subject=2),
    params:
        design=plan.design,
        settings=lambda wildcards: plan.config[wildcards.method],
        draws=plan.config["statistics"]["sham_draws"],
        code=plan.code("draw_sham", "methods/*/features.py"),
    script:
        "../workflow_scripts/draw_sham.py"


rule gather_sham:
    """Put every method's check for bias from unequal durations in one table."""
    input:
        tables=expand(rules.draw_sham.output.table, method=plan.methods),
        stale=if_stale("gather_sham"),
    output:
        table="results/sham.tsv",
        columns="results/sham.json",
        status="results/steps/gather_sham/status.json",
    log:
        "logs/gather_sham.log",
    conda:
        "../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1000),
        runtime=plan.minutes(5),
    params:
        simulated=plan.study.simulated,
        code=plan.code("gather_sham"),
    script:
        "../workflow_scripts/gather_sham.py"


rule test_variants:
    """Run the primary tests on each variant's features."""
    input:
        statuses=plan.statuses,
        variants=plan.variant_statuses,
        stale=if_stale("test_variants"),
    output:
        table="results/robustness.tsv",
        columns="results/robustness.json",
        status="results/steps/test_variants/status.json",
    log:
        "logs/test_variants.log",
    conda:
        "../envs/statistics.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(1000, per_subject=5),
        runtime=plan.minutes(10, per_subject=0.1),
    params:
        design=plan.design,
        variants=plan.variant_folders,
        excluded=plan.excluded_variants,
        code=plan.code("test_variants", MODELS),
    script:
        "../workflow_scripts/test_variants.py"
