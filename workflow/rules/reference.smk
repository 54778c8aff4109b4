VERIFIED = [
    "results/claims.parquet",
    *expand(rules.errors.output.errors, name=PLAN.experiments.keys() & {"paper"}),
]


rule verify:
    """Compare this run with results/reference/."""
    input:
        VERIFIED,
    log:
        "results/logs/verify.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        '"$FFSD_PYTHON" -m publish.verify {input:q} 2>&1 | tee {log:q}'


rule update_reference:
    """Make this run the reference."""
    input:
        VERIFIED,
        expand("results/figures/{figure}.png", figure=[*PLAN.paper_figures, *VIEW_STAMPS]),
    log:
        "results/logs/update_reference.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        '"$FFSD_PYTHON" -m publish.update_reference {input:q} &>{log:q}'


use rule update_reference as update_reference_beyond with:
    input:
        expand(rules.study_figure.output.png, view=STUDY_FIGURES),
    log:
        "results/logs/update_reference_beyond.log",


use rule update_reference as update_reference_benchmark with:
    input:
        rules.benchmark_report.output.png,
    log:
        "results/logs/update_reference_benchmark.log",
