"""Job: the frame of one size, or for a random family one frame for each trial."""

import json
import sys

from ffsd._families import cone_frame, random_frame
from ffsd._frames import FusionFrame
from runs.formats import Spec, write_arrays


def build_frame(spec: Spec, n: int, trial: int) -> FusionFrame:
    if spec["family"] == "cone":
        return cone_frame(n)
    return random_frame(n, spec["dim"], spec["rank"], seed=[spec["seed"], trial, n])


def main(output: str, n: str, spec_json: str) -> None:
    spec = json.loads(spec_json)
    frames = [build_frame(spec, int(n), trial) for trial in range(spec.get("trials", 1))]
    write_arrays(output, bases=[frame._bases for frame in frames], dims=frames[0].dims)


if __name__ == "__main__":
    main(*sys.argv[1:])
