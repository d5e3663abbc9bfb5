"""Knowing when kernels are being compiled, so that the user can be told why nothing moves."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event


class _Compiles(event.Listener):  # type: ignore[misc]
    """Numba reports only what it does not find in its cache."""

    def __init__(self) -> None:
        self.under_way = 0
        self.waiting: list[Callable[[], None]] = []

    def on_start(self, _: object) -> None:
        self.under_way += 1
        while self.waiting:  # numba holds its compiler lock meanwhile
            self.waiting.pop()()

    def on_end(self, _: object) -> None:
        self.under_way -= 1


_COMPILES = _Compiles()
event.register("numba:compile", _COMPILES)


def is_compiling() -> bool:
    """Whether a kernel is being compiled, for which every job that needs a new one waits."""
    return _COMPILES.under_way > 0


@contextmanager
def on_first_compile(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` once, from any thread, if the block has to compile a kernel."""
    _COMPILES.waiting.append(tell)
    try:
        yield
    finally:
        if tell in _COMPILES.waiting:
            _COMPILES.waiting.remove(tell)
