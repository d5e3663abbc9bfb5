"""Text tables as people save them, and the picks in them. Every text format is built on these."""

from .decode import read_text
from .layout import parse_table, read_table
from .picks import Placed, place_picks
from .table import Table

__all__ = ["Placed", "Table", "parse_table", "place_picks", "read_table", "read_text"]
