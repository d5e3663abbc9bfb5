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


class Renamed(Executor):
    """Another executor, for a part of a run that repeats stages: their names get a prefix."""

    def __init__(self, executor: Executor, prefix: str) -> None:
        self._executor, self._prefix = executor, prefix
        self.finished, self.resumable = executor.finished, executor.resumable

    def run(self, step: Step[..., Any, LazyResult], *args: object, **kwargs: object) -> LazyResult:
        return self._executor.run(step, *args, **kwargs)

    def stage(self, name: str, compute: Callable[[], Result]) -> Result:
        return self._executor.stage(f"{self._prefix}-{name}", compute)

    def forget(self, name: str) -> None:
        self._executor.forget(f"{self._prefix}-{name}")


IN_MEMORY = Executor()
