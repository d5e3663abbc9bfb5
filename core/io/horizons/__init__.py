"""Horizon files: CSV, Charisma, OpendTect, IESX, ZMAP+, and IRAP in ASCII and binary.

Only the light parts are named here. `read` has the reader.
"""

from .formats import HorizonFormat
from .names import safe_file_name
from .write import write_horizon

__all__ = ["HorizonFormat", "safe_file_name", "write_horizon"]
