"""`stratal [SEGY | PROJECT]`: open the window."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from ...core.survey import StratalError


def has_display() -> bool:
    """Whether there is a screen on which to open a window."""
    if sys.platform in ("win32", "darwin"):
        return True
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def window(
    file: Annotated[Path | None, typer.Argument(help="A SEG-Y file or a project.")] = None,
) -> None:
    """Open the window."""
    if file is not None and not file.exists():
        raise StratalError(f"There is no file {file}; check its name and folder.")
    if not has_display():
        raise StratalError(
            "There is no display on which to open the window; use a desktop or ssh -X, or work "
            "on files with 'stratal flatten' or 'stratal demo -o DIR'."
        )
    from ..launch import launch

    raise typer.Exit(launch(file))
