"""The flags `--unconformity` and `--fill`."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...core.flatten.sequences.unconformity import Fill, Unconformity
from ...core.survey import Geometry, StratalError
from ...core.survey.wording import listed


class Declarations(NamedTuple):
    """Horizon files, and the fills below some of their horizons, by name."""

    files: Sequence[Path]
    fills: dict[str, Fill]

    @classmethod
    def parse(cls, files: Sequence[Path], fills: Sequence[str]) -> "Declarations":
        """Each of the `fills` is NAME=HOW."""
        parsed = {}
        for text in fills:
            name, _, how = (part.strip() for part in text.rpartition("="))
            if not name or how.lower() not in list(Fill):
                raise StratalError(
                    f"--fill is {text!r}; give an unconformity's name, =, and one of "
                    f"{', '.join(Fill)}."
                )
            parsed[name] = Fill(how.lower())
        if parsed and not files:
            raise StratalError(
                "--fill is for the package below an unconformity; add --unconformity."
            )
        return cls(files, parsed)

    def read(self, geometry: Geometry) -> tuple[tuple[Unconformity, ...], list[str]]:
        """Every horizon of the files, and the reader's warnings."""
        from ...core.io.horizons.read import read_horizons

        imported = [read_horizons(file, geometry) for file in self.files]
        horizons = [horizon for each in imported for horizon in each.horizons]
        names = [horizon.name for horizon in horizons]
        if unknown := [name for name in self.fills if name not in names]:
            raise StratalError(
                f"--fill names {unknown[0]!r}, which is not declared; choose from {listed(names)}."
            )
        declared = (Unconformity(h, self.fills.get(h.name, Fill.REFLECTIONS)) for h in horizons)
        return tuple(declared), [note for each in imported for note in each.notes]
