DECAY = [PLAN.config.claims.decay_to, PLAN.config.claims.signals]
MAP = [PLAN.config.claims.map_size, PLAN.config.claims.map_steps]
ERRORS = expand("results/{name}/errors.parquet", name=PLAN.experiments)


rule check_theory:
    """The lemmas, the operators and the printed constants."""
    input:
        stamp.code("claims.theory"),
    output:
        "results/claims/theory.parquet",
    log:
        "results/logs/claims/theory.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        '"$FFSD_PYTHON" -m claims.theory {output:q} &>{log:q}'


rule stress_states:
    """States on many frames, also against an adversary."""
    input:
        stamp.code("claims.stress"),
        stamp.settings("stress", PLAN.config.claims.stress_size),
    output:
        stress="results/claims/stress.parquet",
        states="results/claims/states.parquet",
    log:
        "results/logs/claims/stress.log",
    priority: 1  # long, so start it early
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        size=PLAN.config.claims.stress_size,
    shell:
        '"$FFSD_PYTHON" -m claims.stress {output:q} {params.size} &>{log:q}'


rule map_stability:
    """The largest state for each delta and sigma."""
    input:
        stamp.code("claims.stability_map"),
        stamp.settings("stability_map", MAP),
    output:
        "results/claims/stability_map.parquet",
    log:
        "results/logs/claims/stability_map.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=sizing.runtime(MAP[0] * MAP[1] ** 2 * 14),
    params:
        settings=as_json(MAP),
    shell:
        '"$FFSD_PYTHON" -m claims.stability_map {output:q} {params.settings:q} &>{log:q}'


rule measure_decay:
    """Errors for the decay rates' confidence intervals."""
    input:
        stamp.code("claims.decay"),
        stamp.settings("decay", DECAY),
    output:
        "results/claims/decay.parquet",
    log:
        "results/logs/claims/decay.log",
    priority: 1  # long, so start it early
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=sizing.mem_mb(6 * DECAY[0]),
        runtime=sizing.runtime(24 * DECAY[0] * (DECAY[1] + 5)),
    params:
        settings=as_json(DECAY),
    shell:
        '"$FFSD_PYTHON" -m claims.decay {output:q} {params.settings:q} &>{log:q}'


rule claims:
    """One verdict for each claim."""
    input:
        stamp.code("claims.verdicts"),
        stamp.settings("claims", PLAN.printed_sweeps + ERRORS),
        tables=[
            *rules.check_theory.output,
            rules.stress_states.output.stress,
            *rules.map_stability.output,
            *rules.measure_decay.output,
            *PLAN.printed_sweeps,
            *ERRORS,
        ],
    output:
        "results/claims.parquet",
    log:
        "results/logs/claims/verdicts.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        '"$FFSD_PYTHON" -m claims.verdicts {output:q} {input.tables:q} &>{log:q}'
