# Validate the config, and set up what every rule shares.

import json
import os
import sys

ROOT = Path(workflow.basedir)
ENVIRONMENT = str(ROOT / "environment.yml")
STYLE = ROOT / "workflow/style.mplstyle"

# Jobs run "$FFSD_PYTHON" -m MODULE. A checkout's workflow uses that checkout's library.
SOURCES = [str(path) for path in (ROOT / "workflow/scripts", ROOT / "src") if path.is_dir()]
sys.path[:0] = SOURCES
os.environ.update(
    FFSD_PYTHON=sys.executable,
    PYTHONPATH=os.pathsep.join(filter(None, [*SOURCES, os.environ.get("PYTHONPATH")])),
    PYTHONSAFEPATH="1",
    JUPYTER_PREFER_ENV_PATH="1",
    OPENBLAS_NUM_THREADS="1",
)

from planning import provenance, resources as sizing
from planning.load import ConfigError, load
from planning.stamps import Stamps

try:
    PLAN = load(config, [Path(file) for file in workflow.configfiles])
except ConfigError as error:
    sys.exit(str(error))
for caveat in PLAN.caveats:
    logger.warning(caveat)

stamp = Stamps(write=workflow.is_main_process)


def one_of(names):
    """A wildcard constraint. Names hold no character that a pattern would read specially."""
    return "|".join(names) or "(?!)"


def as_json(value):
    """A parameter. Snakemake would read the braces of a plain string as wildcards."""
    return lambda wildcards: json.dumps(value)


def captioned(pdf, caption, category, label):
    """The outputs of a figure: the PDF, and a PNG that also goes in the report."""
    png = report(
        pdf.replace(".pdf", ".png"),
        caption=str(ROOT / "workflow/report" / f"{caption}.rst"),
        category=category,
        labels={"figure": label},
    )
    return {"pdf": pdf, "png": png}


def job_size(wildcards):
    named = wildcards.get("name")
    experiment = PLAN.experiments[named] if named else PLAN.frames[wildcards.frame]
    return sizing.numbers(experiment, wildcards.n)


wildcard_constraints:
    n=r"\d+",
    name=one_of(PLAN.experiments),


onstart:
    provenance.forget()


onsuccess:
    provenance.record(PLAN.resolved_config(), ROOT, sorted(workflow.dag_settings.targets))
