EXPERIMENT_STAMPS = {
    name: stamp.settings(f"experiments/{name}", [experiment.settings, PLAN.run_files(name)])
    for name, experiment in PLAN.experiments.items()
}


rule quantize:
    """Encode and decode, for one order at one N."""
    input:
        stamp.code("runs.quantize"),
        frame=lambda w: PLAN.frame_file(w.name, w.n),
    output:
        "results/{name}/runs/{run}/n{n}.npz",
    log:
        "results/logs/runs/{name}/{run}/n{n}.log",
    group:
        lambda w: sizing.group(job_size(w))
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda w: sizing.mem_mb(job_size(w)),
        runtime=lambda w: sizing.runtime(job_size(w)),
    params:
        spec=lambda w: json.dumps(PLAN.runs[w.name][w.run]),
    shell:
        '"$FFSD_PYTHON" -m runs.quantize {output:q} {input.frame:q} {params.spec:q} &>{log:q}'


rule errors:
    """An experiment's errors, and their decay rates."""
    input:
        stamp.code("runs.gather"),
        lambda w: EXPERIMENT_STAMPS[w.name],
        runs=lambda w: PLAN.run_files(w.name),
    output:
        errors="results/{name}/errors.parquet",
        rates="results/{name}/rates.parquet",
    log:
        "results/logs/errors/{name}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda w: json.dumps(PLAN.experiments[w.name].settings),
    shell:
        '"$FFSD_PYTHON" -m runs.gather {output:q} {params.settings:q} {input.runs:q} &>{log:q}'


rule sweep:
    """Every small N on the paper's frame, for one order."""
    input:
        stamp.code("runs.sweep"),
    output:
        "results/sweeps/{sweep}.parquet",
    log:
        "results/logs/sweeps/{sweep}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        spec=lambda w: json.dumps(PLAN.sweeps[w.sweep]),
    shell:
        '"$FFSD_PYTHON" -m runs.sweep {output:q} {params.spec:q} &>{log:q}'
