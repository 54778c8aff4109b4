rule generate_frame:
    """One frame for each N, shared by all orders and experiments."""
    input:
        stamp.code("runs.generate_frame"),
    output:
        "results/frames/{frame}/n{n}.npz",
    log:
        "results/logs/frames/{frame}/n{n}.log",
    wildcard_constraints:
        frame=one_of(key for key in PLAN.frames if not key.startswith("file")),
    group:
        lambda w: sizing.group(job_size(w))
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda w: sizing.mem_mb(job_size(w)),
        runtime=lambda w: sizing.runtime(job_size(w)),
    params:
        script="runs.generate_frame",
        spec=lambda w: json.dumps(PLAN.frames[w.frame].frame),
    shell:
        '"$FFSD_PYTHON" -m {params.script} {output:q} {wildcards.n} {params.spec:q} &>{log:q}'


use rule generate_frame as import_frame with:
    input:
        stamp.code("runs.import_frame"),
    wildcard_constraints:
        frame=one_of(key for key in PLAN.frames if key.startswith("file")),
    params:
        script="runs.import_frame",
        spec=lambda w: json.dumps(PLAN.frames[w.frame].frame),
