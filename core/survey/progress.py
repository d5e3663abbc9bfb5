"""How long work reports where it is, and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from .errors import Cancelled


@dataclass(frozen=True)
class Progress:
    """A share of one job's progress bar.

    report: is called with the stage's name, and the fraction of the whole job done, from 0 to 1.
    cancelled: is asked often, from any thread. Once it returns true, the work raises `Cancelled`.
    stage, span: the name of this share, and the fractions that it lies between. `part` sets them.
    """

    report: Callable[[str, float], None] = lambda stage, fraction: None
    cancelled: Callable[[], bool] = lambda: False
    stage: str = ""
    span: tuple[float, float] = (0.0, 1.0)

    def check(self) -> None:
        """Raise `Cancelled` if the work should stop. Any thread may call this."""
        if self.cancelled():
            raise Cancelled

    def update(self, fraction: float) -> None:
        """Say that `fraction` of this share is done."""
        self.check()
        self.report(self.stage, self._overall(fraction))

    def part(self, start: float, stop: float, stage: str = "") -> "Progress":
        """The share between two fractions of this one, for a step of the work."""
        span = self._overall(start), self._overall(stop)
        return replace(self, stage=stage or self.stage, span=span)

    @property
    def muted(self) -> "Progress":
        """For a short step that can be cancelled, but does not move the bar."""
        return Progress(cancelled=self.cancelled)

    def steps(self, count: int) -> list["Progress"]:
        """Equal shares, for the turns of a loop."""
        return [self.part(n / count, (n + 1) / count) for n in range(count)]

    def _overall(self, fraction: float) -> float:
        return self.span[0] + fraction * (self.span[1] - self.span[0])


SILENT = Progress()
