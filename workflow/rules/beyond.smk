from studies.design import STUDIES

STUDY_SETTINGS = PLAN.config.beyond.model_dump()
STUDY_RUNS = [
    f"results/beyond/runs/{study}-{frame}.parquet" for study in STUDIES for frame in STUDIES[study]
]
STUDY_TABLES = expand(
    "results/beyond/{table}.parquet", table=["errors", "rates", "filters", "findings", "advice"]
)
STUDY_FIGURES = ["random_frames", "dual_norms", "error_per_bit", "faults"]


rule study:
    """All sizes, schemes and trials of one study on one kind of frame."""
    input:
        stamp.code("studies.run"),
        stamp.settings("beyond", STUDY_SETTINGS),
    output:
        "results/beyond/runs/{study}-{shape}.parquet",
    log:
        "results/logs/beyond/{study}-{shape}.log",
    wildcard_constraints:
        study=one_of(STUDIES),
        shape=r"cone|random-\d+-\d+",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=sizing.mem_mb(16 * STUDY_SETTINGS["largest"]),
        runtime=sizing.runtime(100 * STUDY_SETTINGS["largest"] * STUDY_SETTINGS["trials"]),
    params:
        settings=as_json(STUDY_SETTINGS),
    shell:
        '"$FFSD_PYTHON" -m studies.run {output:q} {wildcards.study} {wildcards.shape} {params.settings:q} &>{log:q}'


rule findings:
    """Rates, findings and advice, from the studies' errors."""
    input:
        stamp.code("studies.findings"),
        runs=STUDY_RUNS,
    output:
        STUDY_TABLES,
    log:
        "results/logs/beyond/findings.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        '"$FFSD_PYTHON" -m studies.findings {output:q} {input.runs:q} &>{log:q}'


rule study_figure:
    """One figure of the studies."""
    input:
        stamp.code("plots.studies", STYLE),
        tables=STUDY_TABLES[:2],
    output:
        **captioned("results/beyond/{view}.pdf", "beyond", "Beyond the paper", "{view}"),
    log:
        "results/logs/beyond/{view}.log",
    wildcard_constraints:
        view=one_of(STUDY_FIGURES),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        '"$FFSD_PYTHON" -m plots.studies {output.pdf:q} {input.tables:q} &>{log:q}'


use rule summary as beyond_notebook with:
    input:
        stamp.code("publish.notebook", ROOT / "notebooks/beyond.ipynb"),
        STUDY_TABLES,
        expand(rules.study_figure.output, view=STUDY_FIGURES),
    output:
        "results/beyond.ipynb",
        report("results/beyond.html", caption="../report/notebook.rst", category="Notebooks"),
    log:
        "results/logs/beyond/notebook.log",
    params:
        parameters=as_json({"folder": "beyond"}),


rule beyond:
    input:
        rules.beyond_notebook.input,
        rules.beyond_notebook.output,
