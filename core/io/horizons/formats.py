"""The horizon formats, by the names that users give them."""

from enum import StrEnum


class HorizonFormat(StrEnum):
    """A layout of horizon file; docs/horizon-files.md describes each."""

    CSV = "csv"
    CHARISMA = "charisma"
    OPENDTECT = "opendtect"
    IESX = "iesx"
    ZMAP = "zmap"
    IRAP = "irap"

    @property
    def label(self) -> str:
        """The name in a menu or a message."""
        return _DETAILS[self][0]

    @property
    def suffix(self) -> str:
        """The usual end of a file name, with its dot."""
        return _DETAILS[self][1]


_DETAILS = {
    HorizonFormat.CSV: ("CSV", ".csv"),
    HorizonFormat.CHARISMA: ("Charisma 3D lines", ".txt"),
    HorizonFormat.OPENDTECT: ("OpendTect ASCII", ".dat"),
    HorizonFormat.IESX: ("IESX 3-D", ".iesx"),
    HorizonFormat.ZMAP: ("ZMAP+", ".zmap"),
    HorizonFormat.IRAP: ("IRAP classic ASCII", ".irap"),
}
