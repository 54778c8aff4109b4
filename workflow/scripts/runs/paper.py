"""The settings of the paper's Examples 1 and 2."""

import math

SIGNAL = [1 / 25, math.pi / 57, 1 / (2 * math.sqrt(57))]
DELTA = 0.1
SIGMA = 50
ALPHA = 1.101
ORDERS = [2, 3]
# The lines c / N^p drawn for comparison, as (c, p).
CANONICAL_GUIDE = (2, 1)
SOBOLEV_GUIDES = {2: (100, 2), 3: (10_000, 3)}
