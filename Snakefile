from snakemake.utils import min_version

min_version("9.10")


configfile: Path(workflow.basedir, "workflow/config/config.yaml")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/frames.smk"
include: "workflow/rules/runs.smk"
include: "workflow/rules/claims.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/notebook.smk"
include: "workflow/rules/beyond.smk"
include: "workflow/rules/benchmark.smk"
include: "workflow/rules/reference.smk"


rule all:
    default_target: True
    input:
        SUMMARY_INPUTS,
        rules.summary.output,
