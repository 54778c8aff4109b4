"""Job: the verdicts that need no runs, so that a changed experiment does not repeat them."""

import sys

from claims import constants, geometry, operators
from claims.framework import Subject, claims_in, judge
from runs.tables import write_table

CLAIMS = claims_in(geometry, constants, operators)

if __name__ == "__main__":
    write_table(sys.argv[1], judge(CLAIMS, Subject()))
