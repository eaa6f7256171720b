rule draw_figures:
    """Draw one paper's numbered figures and tables from this study."""
    input:
        tests=rules.test_group.output.tests,
        tested=rules.test_group.output.status,
        stale=if_stale("draw_figures"),
    output:
        index="results/figures/{preset}/index.tsv",
        folder=directory("results/figures/{preset}"),
        status="results/steps/draw_figures_{preset}/status.json",
    log:
        "logs/draw_figures_{preset}.log",
    conda:
        "../envs/report.yaml"
    threads: 1
    resources:
        mem_mb=plan.memory(2500, per_subject=20),
        runtime=plan.minutes(15, per_subject=0.5),
    params:
        method=lambda wildcards: plan.papers[wildcards.preset],
        settings=lambda wildcards: plan.config[plan.papers[wildcards.preset]],
        figures=plan.value("figures"),
        design=plan.design,
        code=plan.code("draw_figures", "methods/*/paper/*.py", "report/templates/*"),
    script:
        "../workflow_scripts/draw_figures.py"


rule figures:
    """Draw the numbered figures of the paper behind each method that runs."""
    input:
        expand(rules.draw_figures.output.index, preset=plan.papers),
