FIGURE_STAMPS = {name: stamp.settings(name, shown) for name, shown in PLAN.paper_figures.items()}
VIEW_STAMPS = {view: stamp.code(f"plots.{view}", STYLE) for view in ["states", "stability_map"]}


rule paper_figure:
    """Figure 1 or 2 of the paper."""
    input:
        stamp.code("plots.paper", STYLE),
        lambda w: FIGURE_STAMPS[w.figure],
        tables=lambda w: [
            "results/paper/errors.parquet",
            "results/paper/rates.parquet",
            *PLAN.paper_figures[w.figure][1],
        ],
    output:
        **captioned("results/figures/{figure}.pdf", "paper", "The paper", "{figure}"),
    log:
        "results/logs/figures/{figure}.log",
    wildcard_constraints:
        figure=one_of(PLAN.paper_figures),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        order=lambda w: PLAN.paper_figures[w.figure][0],
    shell:
        '"$FFSD_PYTHON" -m plots.paper {output.pdf:q} {params.order} {input.tables:q} &>{log:q}'


rule experiment_figure:
    """The errors of any other experiment."""
    input:
        stamp.code("plots.experiment", STYLE),
        tables=rules.errors.output,
    output:
        **captioned("results/figures/{name}.pdf", "experiment", "Experiments", "{name}"),
    log:
        "results/logs/figures/{name}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        '"$FFSD_PYTHON" -m plots.experiment {output.pdf:q} {wildcards.name:q} {input.tables:q} &>{log:q}'


rule stability_figure:
    """The state over time, and the stability map."""
    input:
        lambda w: VIEW_STAMPS[w.view],
        table="results/claims/{view}.parquet",
    output:
        **captioned("results/figures/{view}.pdf", "stability", "Stability", "{view}"),
    log:
        "results/logs/figures/{view}.log",
    wildcard_constraints:
        view=one_of(VIEW_STAMPS),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        '"$FFSD_PYTHON" -m plots.{wildcards.view} {output.pdf:q} {input.table:q} &>{log:q}'
