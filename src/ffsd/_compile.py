"""Run a kernel as plain Python while the work is small, and compile it once it is not."""

import zlib
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, Generic, ParamSpec, TypeVar

import numpy as np

from ffsd._checks import Floats

P = ParamSpec("P")
R = TypeVar("R")

# A run needs five kernels. With this many multiplications in each, Python takes about as long
# as loading numba. Once numba is loaded, a kernel costs little more than reading its cache.
PATIENCE = 300_000


class Kernel(Generic[P, R]):
    """One loop in two forms, which give the same bits because fast-math is off.

    `cost` is the number of multiplications for each row of the loop's first argument.
    """

    def __init__(self, loop: Callable[P, R], cost: int, *sizes: int) -> None:
        loop.__qualname__ += "".join(f"_{size}" for size in sizes)
        self.loop, self.cost, self.spent = loop, cost, 0

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        rows: Any = args[0]
        self.spent += (self.cost + 10) * len(rows)  # 10 for the loop itself
        if self.spent > PATIENCE / (3 if _numba.cache_info().currsize else 1):
            return _compiled(self.loop)(*args, **kwargs)  # type: ignore[no-any-return]
        with np.errstate(all="ignore"):
            return self.loop(*args, **kwargs)


def scratch(rows: int, columns: int) -> Floats:
    """An empty matrix for a kernel's own use. Its sizes must be constants of the kernel."""
    return np.empty((rows, columns))


@cache
def _compiled(loop: Callable[..., Any]) -> Any:
    numba = _numba()
    # numba names cache files after the function. With the sizes, the source and the processor
    # in that name, parallel jobs can only ever write the same code to the same file.
    sources = (Path(file).read_bytes() for file in (__file__, loop.__code__.co_filename))
    processor = import_module("llvmlite.binding").get_host_cpu_features().flatten()
    loop.__qualname__ += f"_{zlib.crc32(b''.join(sources) + processor.encode()):x}"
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
