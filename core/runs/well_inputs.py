"""What the jobs with wells share: wells placed and tied, and the RGT of their survey."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ..faults.edits import FaultEdits
from ..faults.sticks import Fault
from ..flatten.settings import DEFAULT_SETTINGS
from ..flatten.tracking import track_horizons
from ..io.lazy_survey import find_live, lazy_volume
from ..io.opening import open_survey
from ..io.survey_file import SurveyFile
from ..large.budget import default_budget, require_memory
from ..slopes.period import sample_traces
from ..survey import AnyVolume, Progress, StratalError
from ..wells.automatic_tie import AutomaticTie, tie_placed
from ..wells.placement import MAX_DISTANCE, PlacedWell, place_well, place_wells
from ..wells.tie import DEFAULT_LIMITS, TieLimits
from ..wells.tops import marker_ties, placed_tops
from ..wells.well import Well
from .flatten import estimate_memory

_REMEDIES = ("run `stratal flatten` and give its rgt.sgy as --rgt", "crop the survey")


@dataclass(frozen=True, kw_only=True)
class WellSettings:
    """How wells are put on a survey.

    limits: the freedom of the automatic tie.
    apply_ties: whether a significant tie moves its well, for all but tops.csv.
    max_distance: the metres that a well may lie from a 2-D line.
    rgt: a file of the survey's RGT. Without one, the horizons are tracked.
    faults, tie_tops: for that tracking, known faults, and whether the tops are ties.
    memory: the bytes that the tracking may use.
    """

    limits: TieLimits = DEFAULT_LIMITS
    apply_ties: bool = True
    max_distance: float = MAX_DISTANCE
    rgt: Path | None = None
    faults: Sequence[Fault] = ()
    tie_tops: bool = False
    memory: int | None = None


@dataclass
class WellRun:
    """One job's survey and settings. `warn` is given each sentence that is added to `warnings`."""

    file: SurveyFile
    settings: WellSettings
    warn: Callable[[str], None] = lambda sentence: None
    warnings: list[str] = field(default_factory=list)

    def note(self, *sentences: str) -> None:
        for sentence in sentences:
            self.warnings.append(sentence)
            self.warn(sentence)

    def place_and_tie(
        self, wells: Sequence[Well], progress: Progress, *, must_tie: bool = True
    ) -> tuple[list[PlacedWell], dict[str, AutomaticTie]]:
        """The wells that have a place, and the tie of each that can be tied, by its name."""
        geometry, distance = self.file.geometry, self.settings.max_distance
        placed, unplaced = place_wells(wells, geometry, distance)
        self.note(*unplaced)
        if placed and geometry.shape[:2] == (1, 1):
            self.note(f"{self.file.path.name} has one trace, which is taken to run along the well.")
        ties, volume = {}, lazy_volume(self.file)
        for n, each in enumerate(placed if must_tie or self.settings.apply_ties else ()):
            progress.update(n / len(placed))
            try:
                ties[each.name] = tie = tie_placed(each, volume, self.settings.limits)
            except StratalError as error:
                self.note(*[str(error)] * must_tie)
                continue
            if not tie.is_significant:
                self.note(
                    f"The tie of {each.name} is no better than a wrong trace gives, so the well "
                    f"keeps the times of its checkshots."
                )
            elif self.settings.apply_ties:
                placed[n] = place_well(
                    replace(each.well, adjustment=tie.adjustment), geometry, distance
                )
        return placed, ties

    def rgt(self, wells: Sequence[PlacedWell], progress: Progress) -> AnyVolume:
        """From the file that the settings name, or else by tracking the survey's horizons."""
        file, settings = self.file, self.settings
        if settings.rgt:
            return _read_rgt(settings.rgt, file, progress)
        tracking = replace(
            DEFAULT_SETTINGS, ties=marker_ties(placed_tops(wells)) if settings.tie_tops else ()
        )
        need = estimate_memory(file, tracking, weights=bool(settings.faults)).in_memory
        budget = settings.memory or default_budget()
        require_memory(need, budget, f"Tracking the horizons of {file.path.name}", _REMEDIES)
        edits = FaultEdits(None, tuple(settings.faults))
        result = track_horizons(
            file.read(progress=progress.part(0, 0.1)),
            tracking,
            weights=edits.weights(file.geometry) if edits else None,
            progress=progress.part(0.1, 1),
        )
        self.note(*result.warnings)
        return result.strata.lazy_rgt()


def _read_rgt(path: Path, survey: SurveyFile, progress: Progress) -> AnyVolume:
    file = open_survey(path)
    ours, theirs = survey.geometry, file.geometry
    if (theirs.shape, theirs.crosslines, theirs.z) != (ours.shape, ours.crosslines, ours.z):
        raise StratalError(
            f"{path.name} is not on the grid of {survey.path.name}; give the rgt.sgy that "
            f"`stratal flatten` writes for it, with the same crop."
        )
    rgt = replace(lazy_volume(file, find_live(file, progress)), geometry=ours)
    if not (np.diff(sample_traces(rgt)) >= 0).mean() > 0.99:
        raise StratalError(
            f"{path.name} is not RGT, whose values rise down every trace; give the rgt.sgy that "
            f"`stratal flatten` writes."
        )
    return rgt
