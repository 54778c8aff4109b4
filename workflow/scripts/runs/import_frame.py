"""Job: the first N subspaces of a geometry file."""

import hashlib
import json
import sys
from pathlib import Path

from ffsd._io.geometry import read_frame
from runs.formats import write_arrays


def main(output: str, n: str, spec_json: str) -> None:
    spec = json.loads(spec_json)
    frame = read_frame(spec["file"], **spec["options"])[: int(n)]
    if hashlib.sha256(Path(spec["file"]).read_bytes()).hexdigest() != spec["sha256"]:
        sys.exit(f"{spec['file']} was edited after this run started: run it again")
    write_arrays(output, bases=frame._bases[None, :, :, : frame.rank], dims=frame.dims)


if __name__ == "__main__":
    main(*sys.argv[1:])
