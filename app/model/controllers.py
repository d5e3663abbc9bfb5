"""The objects that act on the model. Each feature of the window is handed those that it needs."""

from .faults.finder import FaultFinder
from .flattening import Flattener
from .gathers.session import GatherSession
from .kept.checks import Checks
from .kept.editor import HorizonEditor
from .kept.horizons import KeptHorizons
from .kept.keeping import Keeper
from .kept.part import kept_parts
from .kept.proposals import Proposals
from .large.session import RegionSession
from .lines.balancing import MISTIES, Balancer
from .loading import Loader
from .model import Model
from .project.parts import interpretation_parts
from .project.storage import ProjectStorage
from .project.view_part import view_part
from .review import Review
from .sketch import Sketch
from .slider import StratalSlider
from .volumes.part import volumes_part
from .volumes.shown import Volumes
from .wells.part import wells_part
from .wells.products import WellProducts
from .wells.session import Wells
from .wells.tying import Tying


class Controllers:
    """None of them has a widget. A project's parts are restored in the order given here."""

    def __init__(self, model: Model) -> None:
        self.loader = Loader(model)
        self.balancer = Balancer(model)
        self.flattener = Flattener(model)
        self.sketch = Sketch(model)
        self.gathers = GatherSession(model)
        self.kept = KeptHorizons(model)
        self.keeper = Keeper(model, self.flattener, self.kept)
        self.editor = HorizonEditor(model, self.kept, self.keeper)
        self.checks = Checks(model, self.kept, self.keeper)
        self.slider = StratalSlider(model, self.kept)
        self.proposals = Proposals(model, self.kept)
        self.regions = RegionSession(model, self.loader, self.flattener)
        self.review = Review(model, self.flattener)
        self.faults = FaultFinder(model)
        self.volumes = Volumes(model)
        self.wells = Wells(model)
        self.tying = Tying(model, self.wells)
        self.well_products = WellProducts(model, self.wells, self.kept, self.keeper, self.volumes)
        parts = {
            MISTIES: self.balancer.part,
            **interpretation_parts(model.project),
            "volumes": volumes_part(model.project, self.volumes),
            "wells": wells_part(model.project, self.wells),
            "view": view_part(model, self.flattener),
            "gathers": self.gathers.part,
            **kept_parts(model.project),
        }
        self.storage = ProjectStorage(model, self.loader, parts)
