"""`stratal [SEGY | PROJECT]`: open the window."""

import ctypes
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

import typer

from ...core.survey import StratalError
from .import_options import with_import_options
from .imports import quick_imports
from .large_options import Memory, memory_budget

if TYPE_CHECKING:
    from ...core.io.import_settings import ImportSettings

NOT_NEEDED_AT_FIRST = (
    "matplotlib.pyplot",  # pyvista's, for charts
    *("scipy.fft", "scipy.interpolate", "scipy.linalg", "scipy.ndimage"),
    *("scipy.optimize", "scipy.signal", "scipy.sparse", "scipy.spatial"),
)

_GET_LIBRARIES = (
    "install your system's package of that library"
    if getattr(sys, "frozen", False)
    else "install the system packages that 'python3 installer/run.py' names"
)


@with_import_options
def window(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[SEGY | PROJECT]", help="The file to open, or a grid of lines."),
    ] = None,
    memory: Memory = None,
    *,
    import_settings: "ImportSettings",
) -> None:
    """Open the window."""
    from ...core.io.import_settings import AUTOMATIC

    budget = None if memory is None else memory_budget(memory)
    files = files or []
    if missing := [file for file in files if not file.exists()]:
        raise StratalError(f"There is no file {missing[0]}; check its name and folder.")
    if files[1:] and import_settings != AUTOMATIC:
        raise StratalError("The window reads a grid of lines by its headers; leave out the flags.")
    if not has_display():
        raise StratalError(
            "There is no display on which to open the window; use a desktop or ssh -X, or work "
            "on files with 'stratal flatten' or 'stratal demo -o DIR'."
        )
    given = None if import_settings == AUTOMATIC else import_settings
    open_window(*files, import_settings=given, memory=budget)


def has_display() -> bool:
    """Whether there is a screen. A `DISPLAY` left from an ended session would make Qt abort."""
    if sys.platform in ("win32", "darwin"):
        return True
    if not os.environ.get("DISPLAY"):
        return False
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return False
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # It stays open, because a server that loses its only client resets and may refuse Qt.
    return not xcb.xcb_connection_has_error(connection)


def open_window(
    *paths: Path,
    demo: bool = False,
    import_settings: "ImportSettings | None" = None,
    memory: int | None = None,
) -> NoReturn:
    """Run the window, and exit with its status."""
    if sys.platform == "linux":
        os.environ.setdefault("QT_QPA_PLATFORM", "xcb")  # VTK draws only on X, under Wayland too
        try:  # without it Qt aborts the process, and few desktops come with it
            ctypes.CDLL("libxcb-cursor.so.0")
        except OSError:
            raise StratalError(
                "The window needs the library libxcb-cursor; install the package libxcb-cursor0 "
                "or xcb-util-cursor."
            ) from None
    try:
        with quick_imports(*NOT_NEEDED_AT_FIRST):
            from ..launch import launch
    except ImportError as error:
        raise StratalError(f"The window cannot start ({error}); {_GET_LIBRARIES}.") from error
    raise typer.Exit(launch(*paths, demo=demo, import_settings=import_settings, memory=memory))
