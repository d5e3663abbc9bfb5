"""Importing the window's libraries in less time."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType


class _StandIn(ModuleType):
    """Imports the module of its name when something in it is first used, from any thread."""

    def __getattr__(self, attribute: str) -> object:
        self.withdraw()
        return getattr(import_module(self.__name__), attribute)

    def withdraw(self) -> None:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]


@contextmanager
def quick_imports(*put_off: str) -> Iterator[None]:
    """Let the block import the named modules without loading them, and collect no garbage."""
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
