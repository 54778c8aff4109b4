"""Run a kernel as plain Python while the work is small, and compile it once it is not."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from ffsd._checks import Floats

P = ParamSpec("P")
R = TypeVar("R")

# Multiplications that Python does in about the time it takes to load numba.
PATIENCE = 750_000


class Kernel(Generic[P, R]):
    """One loop in two forms, which give the same bits because fast-math is off.

    `cost` is the number of multiplications for each row of the loop's first argument.
    """

    def __init__(self, loop: Callable[P, R], cost: int, *sizes: int) -> None:
        # numba names cache files after the function. A name for each set of sizes
        # keeps parallel processes from writing different code to one file.
        loop.__qualname__ += "".join(f"_{size}" for size in sizes)
        self.loop, self.cost, self.spent = loop, cost, 0

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        rows: Any = args[0]
        self.spent += self.cost * len(rows)
        if self.spent > PATIENCE:
            return _compiled(self.loop)(*args, **kwargs)  # type: ignore[no-any-return]
        with np.errstate(all="ignore"):
            return self.loop(*args, **kwargs)


def scratch(rows: int, columns: int) -> Floats:
    """An empty matrix for a kernel's own use. Its sizes must be constants of the kernel."""
    return np.empty((rows, columns))


@cache
def _compiled(loop: Callable[..., Any]) -> Any:
    numba = _numba()
    try:
        return numba.njit(loop, cache=True, nogil=True)
    except RuntimeError:  # no folder is writable, so each process compiles for itself
        return numba.njit(loop, nogil=True)


@cache
def _numba() -> Any:
    """Load numba, and have it put small `scratch` matrices on the stack and so in registers."""
    numba: Any = import_module("numba")

    def reserve(typing: Any, rows: Any, columns: Any) -> Any:
        def emit(context: Any, builder: Any, *_: Any) -> Any:
            double = context.get_data_type(numba.float64)
            size = rows.literal_value * columns.literal_value
            return numba.core.cgutils.alloca_once(builder, double, size=size)

        return numba.types.CPointer(numba.float64)(rows, columns), emit

    on_stack = numba.extending.intrinsic(prefer_literal=True)(reserve)

    def choose(rows: Any, columns: Any) -> Any:
        if rows.literal_value * columns.literal_value > 1024:
            return lambda rows, columns: np.empty((rows, columns))
        return lambda rows, columns: numba.carray(on_stack(rows, columns), (rows, columns))

    numba.extending.overload(scratch, inline="always", prefer_literal=True, strict=False)(choose)
    return numba
