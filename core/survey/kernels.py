"""How numerical kernels are compiled.

Kernels are serial and release the GIL, and `map_blocks` spreads them over the cores. Numba's own
`parallel=True` would abort the process under its `workqueue` layer when two jobs overlap.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import ParamSpec, TypeVar, cast

import numba
import platformdirs

from .kernel_cache import SourceLocator

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# An installed package's own folder may be read-only.
if not numba.config.CACHE_DIR:
    numba.config.CACHE_DIR = str(platformdirs.user_cache_path("stratal") / "kernels")

# Enough freedom to vectorise sums, while NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz", "afn"}


def kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compile on first use, and keep the machine code for later runs."""
    options = {"nogil": True, "fastmath": _FAST_MATH, "error_model": "numpy"}
    options["no_cfunc_wrapper"] = True  # unused, and slow to compile
    # Else a kernel that has just been compiled and one from the cache call different copies of a
    # callee, which round differently.
    options["forceinline"] = True
    try:
        with _own_locator():
            compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere to write the cache
        compiled = numba.njit(**options)(function)
    return cast(Callable[Arguments, Result], compiled)


@contextmanager
def _own_locator() -> Iterator[None]:
    """Only for a moment, since a script's other numba functions are not ours to file."""
    before = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{SourceLocator.__module__}.SourceLocator"
    try:
        yield
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = before
