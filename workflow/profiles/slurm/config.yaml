# snakemake --profile workflow/profiles/slurm; it needs the package's `slurm` extra.
# Add your site's slurm_account and slurm_partition with --default-resources.
executor: slurm
jobs: 100
latency-wait: 60
rerun-incomplete: true
# A frame and the small jobs that use it make one component; this many share one submission.
group-components:
  small: 4
# Cores of one submission. Without this, a group asks for one core for each job in it.
cores: 1
