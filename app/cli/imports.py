"""Importing the window's libraries in less time."""

import gc
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType

# Two threads that import entwined packages at once can each be handed one that is half made.
_ONE_AT_A_TIME = threading.RLock()


class _StandIn(ModuleType):
    """Imports the module of its name when something in it is first used, from any thread."""

    def __getattr__(self, attribute: str) -> object:
        with _ONE_AT_A_TIME:
            self.withdraw()
            found = getattr(import_module(self.__name__), attribute)
        setattr(self, attribute, found)
        return found

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


@contextmanager
def quick_imports(*put_off: str) -> Iterator[None]:
    """Let the block import the named modules without loading them, and collect no garbage.

    `from scipy import fft` is put off, but `from scipy.fft import dct` cannot be.
    """
    stand_ins = [_StandIn(name) for name in put_off if name not in sys.modules]
    sys.modules.update({each.__name__: each for each in stand_ins})
    gc.disable()  # imports make many objects and next to no garbage
    try:
        yield
    finally:
        gc.freeze()  # or the next collection would walk them all
        gc.enable()
        for each in stand_ins:
            each.withdraw()
