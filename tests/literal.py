"""The paper's equations as printed: dense, slow, in R^d, and sharing no code with the library."""

import math

import numpy as np

X = np.array([1 / 25, math.pi / 57, 1 / (2 * math.sqrt(57))])


def gram_schmidt(basis):
    done = []
    for column in np.transpose(basis):
        for other in done * 2:
            column = column - (other @ column) * other
        done.append(column / np.linalg.norm(column))
    return np.transpose(done)


def simplex(m):
    if m == 1:
        return np.array([[1.0], [-1.0]])
    rest = np.column_stack([np.full(m, -1 / m), simplex(m - 1) * math.sqrt(1 - 1 / m**2)])
    return np.vstack([np.eye(m)[0], rest])


class Literal:
    def __init__(self, bases, lags, transport="projection"):
        self.bases = [gram_schmidt(basis) for basis in bases]
        self.n, self.d, self.order = len(bases), len(bases[0]), len(lags)
        self.projections = [basis @ basis.T for basis in self.bases]
        self.h = {j: math.prod(i / (i - j) for i in lags if i != j) for j in lags}
        self.steps = list(self.projections)
        if transport == "isometric":
            for n in range(1, self.n):
                u, s, vt = np.linalg.svd(self.projections[n] @ self.projections[n - 1])
                self.steps[n] = u[:, s > 1e-9] @ vt[s > 1e-9]

    def feedback(self, n, j):
        """H_{n,j} of (5.8), with n counted from 0."""
        product = np.eye(self.d)
        for k in range(n, n - j, -1):
            product = product @ self.steps[k]
        return self.h[j] * product

    def encode(self, y):
        symbols, q, v = [], [], []
        for n, basis in enumerate(self.bases):
            z = y[n] + sum(self.feedback(n, j) @ v[n - j] for j in self.h if j <= n)
            alphabet = simplex(basis.shape[1]) @ basis.T
            symbols.append(int(np.argmin(np.linalg.norm(z - alphabet, axis=1))))
            q.append(alphabet[symbols[-1]])
            v.append(z - q[-1])
        return symbols, np.array(q), np.array(v)

    def _dense(self, blocks):
        matrix = np.zeros((self.n, self.d, self.n, self.d))
        for (n, k), block in blocks.items():
            matrix[n, :, k] = block
        return np.eye(self.n * self.d) - matrix.reshape(self.n * self.d, -1)

    def identity_minus_h(self):
        pairs = [(n, j) for n in range(self.n) for j in self.h if j <= n]
        return self._dense({(n, n - j): self.feedback(n, j) for n, j in pairs})

    def difference(self, power):
        """D of (5.1), to any whole power."""
        d = self._dense({(n, n - 1): self.steps[n] for n in range(1, self.n)})
        return np.linalg.matrix_power(d, power)

    def left_inverse(self, order):
        """(8.3); order 0 gives the canonical one."""
        inverse = self.difference(-order)
        return np.linalg.pinv(inverse @ np.vstack(self.projections)) @ inverse
