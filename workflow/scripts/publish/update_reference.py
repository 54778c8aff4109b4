"""Job: copy results into results/reference/, the one folder of them that is committed."""

import shutil
import sys
from pathlib import Path

from ffsd._io.atomic import atomic


def main(*files: str) -> None:
    for file in files:
        target = "results/reference" / Path(file).relative_to("results")
        target.parent.mkdir(parents=True, exist_ok=True)
        with atomic(target) as partial:
            shutil.copyfile(file, partial)


if __name__ == "__main__":
    main(*sys.argv[1:])
