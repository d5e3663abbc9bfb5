"""The horizon formats, by the names that users give them."""

from enum import StrEnum
from pathlib import Path


class HorizonFormat(StrEnum):
    """A layout of horizon file; docs/horizon-files.md describes each."""

    CSV = "csv"
    CHARISMA = "charisma"
    OPENDTECT = "opendtect"
    IESX = "iesx"
    ZMAP = "zmap"
    IRAP = "irap"
    IRAP_BINARY = "irap-binary"

    @property
    def label(self) -> str:
        """The name in a menu or a message."""
        return _DETAILS[self][0]

    @property
    def suffix(self) -> str:
        """The usual end of a file name, with its dot."""
        return _DETAILS[self][1]

    @property
    def is_grid(self) -> bool:
        """Whether it holds a regular map grid, and not points."""
        return self in (HorizonFormat.ZMAP, HorizonFormat.IRAP, HorizonFormat.IRAP_BINARY)

    @classmethod
    def for_path(cls, path: Path) -> "HorizonFormat":
        """The format that a file's suffix asks for; CSV for one that could mean several."""
        named = {".zmp": cls.ZMAP, ".gri": cls.IRAP_BINARY} | {
            f".{format}": format for format in cls
        }
        return named.get(path.suffix.lower(), cls.CSV)


_DETAILS = {
    HorizonFormat.CSV: ("CSV", ".csv"),
    HorizonFormat.CHARISMA: ("Charisma 3D lines", ".txt"),
    HorizonFormat.OPENDTECT: ("OpendTect ASCII", ".dat"),
    HorizonFormat.IESX: ("IESX", ".iesx"),
    HorizonFormat.ZMAP: ("ZMAP+", ".zmap"),
    HorizonFormat.IRAP: ("IRAP classic ASCII", ".irap"),
    HorizonFormat.IRAP_BINARY: ("IRAP binary", ".gri"),
}
