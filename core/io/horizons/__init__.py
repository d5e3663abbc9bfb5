"""Horizon files: CSV, Charisma, OpendTect, IESX, ZMAP+ and IRAP."""

from .formats import HorizonFormat
from .names import safe_file_name
from .write import write_horizon

__all__ = ["HorizonFormat", "safe_file_name", "write_horizon"]
