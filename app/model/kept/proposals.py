"""The unconformities that the present horizons suggest, and accepting one."""

from ....core.flatten.sequences.terminations import Proposal
from ....core.flatten.sequences.unconformity import Fill
from ....core.flatten.tracking import Tracking
from ....core.horizons.horizon import Horizon
from ..jobs import Job
from ..model import Model
from ..qt import Owned, Signal
from .horizon import KeptHorizon
from .horizons import KeptHorizons

PROPOSE = "propose"

Found = tuple[Proposal, Horizon]


class Proposals(Owned):
    """`found` has each with its surface, and is None while there is no list.

    They are looked for only while they are `wanted`. `row` is the selected one.
    """

    changed = Signal()

    def __init__(self, model: Model, kept: KeptHorizons) -> None:
        super().__init__(model)
        self.model = model
        self.wanted = False
        self.found: tuple[Found, ...] | None = None
        self.row = 0
        self._kept = kept
        model.solutions.tracking_changed.connect(self._look)

    @property
    def selected(self) -> Found | None:
        return self.found[self.row] if self.found else None

    def set_wanted(self, wanted: bool) -> None:
        if wanted != self.wanted:
            self.wanted = wanted
            self._look()

    def visit(self, row: int) -> None:
        """Select one, and go to where beds end against it."""
        view = self.model.view
        if self.found and 0 <= row < len(self.found) and view.snapshot:
            self.row = row
            view.move_to(view.snapshot.to_shown(self.found[row][0].point))
            self.changed.emit()

    def accept(self) -> None:
        """Keep the selected surface and declare it, as one step that can be undone."""
        if not (self.found and (chosen := self.selected)):
            return
        self._list(tuple(each for each in self.found if each is not chosen))
        self._kept.add(
            "Accept an unconformity", [KeptHorizon(chosen[1], fill_below=Fill.REFLECTIONS)]
        )
        self._kept.show_tracked()

    def _look(self) -> None:
        tracking = self.model.solutions.tracking
        self.model.jobs.cancel(PROPOSE)
        self._list(None)
        if self.wanted and tracking:
            self.model.jobs.start(
                PROPOSE, "", lambda job: _with_surfaces(tracking, job), self._list
            )

    def _list(self, found: tuple[Found, ...] | None) -> None:
        self.found, self.row = found, 0
        self.changed.emit()


def _with_surfaces(tracking: Tracking, job: Job) -> tuple[Found, ...]:
    strata, found = tracking.strata, []
    for proposal in tracking.proposed_unconformities:
        job.progress.check()
        name = f"U{proposal.point.z:.{int(strata.geometry.z.step < 1)}f}"
        found.append((proposal, Horizon(name, proposal.surface(strata), strata.geometry)))
    return tuple(found)
