"""Who carries out the tasks of a large run."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..survey import SILENT, Progress
from ..survey.memory import release_freed_memory

Result = TypeVar("Result")
Task = Callable[[Progress], Result]


class Workers:
    """This process, which takes one task at a time and gives it every core.

    `slots` tasks run at once, and each may use `task_bytes` of memory. A task must be safe to run
    twice, and to pickle.
    """

    slots = 1

    def __init__(self, task_bytes: float) -> None:
        self.task_bytes = task_bytes

    def run(self, tasks: Sequence[Task[Result]], progress: Progress = SILENT) -> list[Result]:
        """The results of the tasks, in order."""
        results = []
        for task, part in zip(tasks, progress.steps(len(tasks)), strict=True):
            results.append(task(part))
            release_freed_memory()
            part.update(1)
        return results
