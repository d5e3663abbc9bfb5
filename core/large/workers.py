"""Who carries out the tasks of a large run."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..survey import SILENT, Progress
from ..survey.memory import release_freed_memory, resident_bytes

Result = TypeVar("Result")
Task = Callable[[Progress], Result]

_GROWTH = 120_000_000  # bytes that budgets allow for the kernels and tables still to come


class Workers:
    """This process, which takes one task at a time and gives it every core.

    `slots` tasks run at once, and each may use `task_bytes` of memory. A task must be safe to run
    twice, and to pickle.
    """

    slots = 1

    def __init__(self, task_bytes: float) -> None:
        self.task_bytes = self._given = task_bytes
        self._foreseen = resident_bytes() + _GROWTH

    def run(self, tasks: Sequence[Task[Result]], progress: Progress = SILENT) -> list[Result]:
        """The results of the tasks, in order."""
        results = []
        for task, part in zip(tasks, progress.steps(len(tasks)), strict=True):
            results.append(task(part))
            release_freed_memory()
            part.update(1)
        # The compiler keeps what it took, which in a first run is more than was foreseen.
        excess = max(resident_bytes() - self._foreseen, 0)
        self.task_bytes = max(self._given - excess, self._given / 2)
        return results
