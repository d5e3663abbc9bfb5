"""What the project keeps of a further volume: its name and its file."""

import uuid
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class LinkedVolume:
    """The file is read onto the survey's grid whenever the volume is first shown."""

    name: str
    path: Path
    key: str = field(default_factory=lambda: uuid.uuid4().hex[:8])
