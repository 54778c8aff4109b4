"""The inner loops, in local coordinates.

Each function returns a loop for fixed sizes, so that the compiler can unroll it: d is the
dimension of the signal and m that of the widest subspace. `moves[i]` is the m x m matrix
M_i that takes a state from subspace i - 1 to subspace i. Unsigned indices spare the compiled
code its check for negative ones, and asserted shapes let it use constant strides.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from ffsd._checks import Floats, Ints, SmallInts
from ffsd._compile import Kernel, scratch

ZERO = -0.0  # adding it changes no bit, so the compiler drops the addition


@cache
def localize(d: int, m: int) -> Callable[..., tuple[float, int]]:
    def loop(bases: Floats, y: Floats, local: Floats) -> tuple[float, int]:
        """local_i = B_i' y_i. Returns the largest |y_i|^2, and an i with y_i not in W_i or -1."""
        assert bases.shape[1:] == (y.shape[1], local.shape[1]) == (d, m)
        peak = 0.0
        for i in range(len(bases)):
            total = inside = 0.0
            for k in range(d):
                total += y[i, k] * y[i, k]
            for a in range(m):
                s = ZERO
                for k in range(d):
                    s += bases[i, k, a] * y[i, k]
                local[i, a] = s
                inside += s * s
            if not total - inside <= 1e-12 * (1 + inside):  # NaN fails too
                return peak, i
            peak = max(peak, inside)
        return peak, -1

    return Kernel(loop, d * (m + 1), d, m)


@cache
def project(d: int, m: int) -> Callable[..., None]:
    def loop(bases: Floats, before: Floats, moves: Floats) -> None:
        """M_i = B_i' B_(i-1), the projection between neighbours; `before` holds the B_(i-1)."""
        assert bases.shape[1:] == before.shape[1:] == (d, m)
        assert moves.shape[1:] == (m, m)
        for i in range(len(bases)):
            for a in range(m):
                for b in range(m):
                    s = ZERO
                    for k in range(d):
                        s += bases[i, k, a] * before[i, k, b]
                    moves[i, a, b] = s

    return Kernel(loop, d * m * m, d, m)


@cache
def quantize(m: int, delayed: int) -> Callable[..., int]:
    def loop(
        v: Floats,
        symbols: SmallInts,
        moves: Floats,
        dims: SmallInts,
        alphabets: Floats,
        lags: Ints,
        taps: Floats,
        start: int,
        old_v: Floats,
        old_moves: Floats,
        carried: Floats,
        running: Floats,
        limit: float,
    ) -> int:
        """Equations (3.2) and (3.3). `v` holds y on entry and the states on return.

        Tap 0 has lag 1. Each of the `delayed` others, at lag l, needs M_n ... M_(n-l+1) v_(n-l).
        Every l steps, one backward pass carries the last l states to the current subspace, and
        a running product takes them on from there: constant time a step, and no inverses.
        `old_v` and `old_moves` are rings. Returns an i with |v_i| > limit, or -1.
        """
        assert moves.shape[1:] == old_moves.shape[1:] == running.shape[1:] == (m, m)
        assert v.shape[1] == old_v.shape[1] == carried.shape[2] == m
        assert alphabets.shape[1:] == (m + 1, m)
        ring = len(old_v) - 1
        z, last = scratch(1, m)[0], scratch(1, m)[0]
        work, product = scratch(m, m), scratch(m, m)
        phase = np.minimum((start - 1) % lags + 1, start)  # steps since each backward pass
        for a in range(m):
            last[a] = old_v[(start - 1) & ring, a]
        for i in range(len(v)):
            n = start + i
            slot, rank = np.uint64(n & ring), np.uint64(dims[i])
            for a in range(m):
                z[a] = v[i, a]
            for t in range(1, delayed + 1):
                if phase[t] == lags[t]:
                    phase[t] = 0
                    for a in range(m):
                        for b in range(m):
                            product[a, b] = running[t, a, b] = 1.0 if a == b else 0.0
                    for back in range(1, lags[t] + 1):
                        old = np.uint64((n - back) & ring)
                        for a in range(m):
                            s = ZERO
                            for b in range(m):
                                s += product[a, b] * old_v[old, b]
                            carried[t, np.uint64(lags[t] - back), a] = taps[t] * s
                            for b in range(m):
                                s = ZERO
                                for c in range(m):
                                    s += product[a, c] * old_moves[old, c, b]
                                work[a, b] = s
                            for b in range(m):
                                product[a, b] = work[a, b]
                for a in range(m):
                    for b in range(m):
                        s = ZERO
                        for c in range(m):
                            s += moves[i, a, c] * running[t, c, b]
                        work[a, b] = s
                for a in range(m):
                    for b in range(m):
                        running[t, a, b] = work[a, b]
                        z[a] += work[a, b] * carried[t, np.uint64(phase[t]), b]
                phase[t] += 1
            for a in range(m):
                for b in range(m):
                    z[a] += taps[0] * moves[i, a, b] * last[b]

            # Vertices have one length, so the nearest is the best aligned.
            symbol, best = 0, z[0]
            for a in range(m):
                last[a] = z[a] - alphabets[rank, 0, a]
            for k in range(1, m + 1):
                s = alphabets[rank, k, 0] * z[0]
                for a in range(1, m):
                    s += alphabets[rank, k, a] * z[a]
                for a in range(m):  # choosing here, not after, keeps a load off the critical path
                    other = z[a] - alphabets[rank, k, a]
                    last[a] = other if s > best else last[a]
                # Doubling is exact. It gives the symbol a comparison of its own, so that the
                # next state does not wait for the integer unit.
                symbol = k if 2 * s > 2 * best else symbol
                best = s if s > best else best
            symbols[i] = symbol
            size = 0.0
            for a in range(m):
                v[i, a] = old_v[slot, a] = last[a]
                size += last[a] * last[a]
                for b in range(m):
                    old_moves[slot, a, b] = moves[i, a, b]
            if not size <= limit * limit:
                return i
        return -1

    return Kernel(loop, 2 * (delayed + 1) * m * m * (m + 1), m, delayed)


@cache
def integrate(d: int, m: int, order: int) -> Callable[..., None]:
    wide = d + 1

    def loop(
        bases: Floats,
        data: Floats,
        weights: Floats,
        moves: Floats,
        guess: Floats,
        sums: Floats,
        columns: Floats,
    ) -> None:
        """columns = D^-order [T | data - T guess], by the recursion u_i = w_i + M_i u_(i-1).

        `sums` holds the latest u of each of the `order` recursions.
        """
        w = scratch(m, wide)
        for i in range(len(bases)):
            for a in range(m):
                s = data[i, a]
                for k in range(d):
                    w[a, k] = weights[i] * bases[i, k, a]
                    s -= bases[i, k, a] * guess[k]
                w[a, d] = weights[i] * s
            for level in range(order):
                for a in range(m):
                    for b in range(m):
                        s = moves[i, a, b]
                        for k in range(wide):
                            w[a, k] += s * sums[level, b, k]
                for a in range(m):
                    for k in range(wide):
                        sums[level, a, k] = w[a, k]
            for k in range(wide):
                for a in range(m):
                    columns[k, i * m + a] = w[a, k]

    return Kernel(loop, (d + 1) * m * (order * m + 2), d, m, order)
