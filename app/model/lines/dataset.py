"""A grid of 2-D lines as the dataset of a project."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ....core.io.lines.opening import OpenedLines
from ....core.io.project.grid import GridSource, LineSource
from ....core.lines.grid import Balance, LineGrid
from ....core.survey import Progress
from ....core.survey.wording import counted
from ..datasets import Dataset


@dataclass(frozen=True, eq=False, kw_only=True)
class LinesDataset(Dataset):
    """Its volume is the lines laid end to end, with their mis-ties taken out."""

    lines: OpenedLines
    sources: tuple[LineSource, ...]

    @classmethod
    def of(
        cls, lines: OpenedLines, sources: Sequence[LineSource], progress: Progress
    ) -> "LinesDataset":
        grid = lines.grid
        volume = grid.balanced(progress.part(0, 1, "Balancing"))
        name, warnings = counted(len(grid.lines), "line"), (*lines.warnings, *grid.warnings)
        return cls(volume, name, warnings, lines=lines, sources=tuple(sources))

    @property
    def grid(self) -> LineGrid:
        return self.lines.grid

    @property
    def paths(self) -> tuple[Path, ...]:
        return self.lines.paths

    def source(self) -> GridSource:
        return GridSource.of_lines(self.sources)

    def rebalanced(self, balance: Balance, progress: Progress) -> "LinesDataset":
        """The same dataset, with other mis-ties taken out."""
        grid = self.grid.with_balance(balance)
        return replace(
            self,
            volume=grid.balanced(progress, (self.grid.balance, self.samples)),
            warnings=(*self.lines.warnings, *grid.warnings),
            lines=replace(self.lines, grid=grid),
        )
