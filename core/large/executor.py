"""How the steps of a run are carried out: in memory here, and part by part in a `Workspace`."""

from collections.abc import Callable
from typing import Any, TypeVar

from .steps import LazyResult, Step

Result = TypeVar("Result")


class Executor:
    """Runs each step on whole arrays, and keeps nothing. `finished` has any kept stages."""

    resumable = False

    def __init__(self) -> None:
        self.finished: dict[str, bytes] = {}

    def run(self, step: Step[..., Any, LazyResult], *args: object, **kwargs: object) -> LazyResult:
        """What `step(*args, **kwargs)` gives. In a workspace, lazy arrays give lazy ones."""
        result: LazyResult = step(*args, **kwargs)
        return result

    def stage(self, name: str, compute: Callable[[], Result]) -> Result:
        """What `compute()` gives. A workspace keeps that under `name`, to resume from."""
        return compute()

    def forget(self, name: str) -> None:
        """Have a stage done again."""
        self.finished.pop(name, None)


IN_MEMORY = Executor()
