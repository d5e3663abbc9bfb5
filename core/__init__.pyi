from .survey import Axis as Axis
from .survey import Cancelled as Cancelled
from .survey import Geometry as Geometry
from .survey import Progress as Progress
from .survey import StratalError as StratalError
from .survey import Volume as Volume
