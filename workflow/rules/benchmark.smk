rule time_library:
    """Time the public API beside its baselines. It takes every core, so that it runs alone."""
    input:
        stamp.code("speed.library"),
    output:
        comparisons="results/benchmark/library.parquet",
        scaling="results/benchmark/scaling.parquet",
    log:
        "results/logs/benchmark/library.log",
    conda:
        ENVIRONMENT
    threads: os.cpu_count()
    resources:
        mem_mb=4000,
        runtime=20,
    shell:
        '"$FFSD_PYTHON" -m speed.library {output:q} &>{log:q}'


rule time_workflow:
    """Time the default target and its reruns, in a scratch folder."""
    input:
        stamp.code("speed.workflow"),
        rules.time_library.output,
    output:
        "results/benchmark/workflow.parquet",
    log:
        "results/logs/benchmark/workflow.log",
    conda:
        ENVIRONMENT
    threads: os.cpu_count()
    resources:
        mem_mb=4000,
        runtime=20,
    shell:
        '"$FFSD_PYTHON" -m speed.workflow {output:q} {threads} &>{log:q}'


rule benchmark_report:
    """The scaling plot, and the tables as Markdown."""
    input:
        stamp.code("plots.benchmark", STYLE),
        tables=[*rules.time_library.output, *rules.time_workflow.output],
    output:
        **captioned("results/benchmark/scaling.pdf", "benchmark", "Speed", "scaling"),
        text="results/benchmark/tables.md",
    log:
        "results/logs/benchmark/report.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        '"$FFSD_PYTHON" -m plots.benchmark {output.pdf:q} {output.text:q} {input.tables:q} &>{log:q}'


rule benchmark:
    input:
        rules.benchmark_report.output,
