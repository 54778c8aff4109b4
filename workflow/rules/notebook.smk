FIGURES = [*PLAN.paper_figures, *VIEW_STAMPS, *PLAN.own_figures]
SUMMARY = {"experiments": list(PLAN.experiments), "figures": FIGURES}
SUMMARY_INPUTS = [
    *rules.claims.output,
    *rules.map_stability.output,
    *expand(rules.errors.output, name=PLAN.experiments),
    *expand("results/figures/{figure}.{kind}", figure=FIGURES, kind=["pdf", "png"]),
]


rule summary:
    """The notebook on the replication, executed and as HTML."""
    input:
        stamp.code("publish.notebook", ROOT / "notebooks/summary.ipynb"),
        stamp.settings("summary", SUMMARY),
        SUMMARY_INPUTS,
    output:
        "results/summary.ipynb",
        report("results/summary.html", caption="../report/notebook.rst", category="Notebooks"),
    log:
        "results/logs/summary.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        parameters=as_json(SUMMARY),
    shell:
        '"$FFSD_PYTHON" -m publish.notebook {output:q} {params.parameters:q} &>{log:q}'
