"""The `stratal` command: its list of commands, and how a failure reaches the user."""

import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from ...core.survey import Cancelled, StratalError
from .console import say
from .convert import convert
from .demo import demo
from .depth import DepthCommand, depth
from .extract import extract
from .flatten import flatten
from .flatten_gathers import flatten_gathers
from .horizon import horizon
from .import_options import SectionedHelp
from .info import info
from .map import structure_map
from .qc import qc
from .rmo import rmo
from .wells import wells
from .window import window

INTERRUPTED = 130  # the shell's status for Ctrl+C

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)

# One line for each command, in the order in which the help lists them.
app.command("open", cls=SectionedHelp, hidden=True)(window)  # supplied by `_with_command`
app.command()(demo)
app.command(cls=SectionedHelp)(flatten)
app.command(cls=SectionedHelp)(horizon)
app.command(cls=SectionedHelp, short_help="Flatten or slice other volumes.")(extract)
app.command("map", cls=SectionedHelp, short_help="Export a structure map.")(structure_map)
app.command(cls=SectionedHelp)(qc)
app.command(cls=SectionedHelp)(wells)
app.command(cls=DepthCommand)(depth)
app.command(cls=SectionedHelp, short_help="Say what a seismic file holds.")(info)
app.command(cls=SectionedHelp, short_help="Correct the residual move-out of gathers.")(rmo)
app.command(cls=SectionedHelp, short_help="Flatten gathers with no model.")(flatten_gathers)
app.command(cls=SectionedHelp, short_help="Turn SEG-Y into Zarr, or back.")(convert)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"stratal {version('stratal')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Seismic horizon interpretation: every horizon at once.

    With no command, 'stratal [SEGY | PROJECT]' opens the window.
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. Bad input gives one sentence on stderr."""
    words = _with_command(list(sys.argv[1:] if arguments is None else arguments))
    # A terminal that cannot show a file's name is no reason to fail after the work is done.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = app(words, prog_name="stratal", standalone_mode=False) or 0
    except typer.TyperException as error:
        say(_usage_sentence(error, words[0]))
        return error.exit_code
    except (StratalError, MemoryError, OSError) as error:
        say(_failure_sentence(error))
        return 1
    except (KeyboardInterrupt, Cancelled, typer.Abort):
        status = INTERRUPTED
    if status == INTERRUPTED:
        say("Stopped before the work was finished.")
    return int(status)


def _commands() -> set[str]:
    return {
        command.name or getattr(command.callback, "__name__", "").replace("_", "-")
        for command in app.registered_commands
    }


def _with_command(words: list[str]) -> list[str]:
    """Supply `open` before nothing or a file's name. A mistyped command is left to be corrected."""
    if not words:
        return ["open"]
    first = words[0]
    if first in _commands() or first in ("-h", "--help", "--version"):
        return words
    is_file = first.startswith("-") or any(c in first for c in "./\\") or os.path.lexists(first)
    return ["open", *words] if is_file else words


def _usage_sentence(error: typer.TyperException, first: str) -> str:
    cause = " ".join(error.format_message().split()).rstrip(".")
    if cause.endswith("?"):
        return cause.replace(". Did you mean", "; did you mean")
    command = f"stratal {first}" if first in _commands() - {"open"} else "stratal"
    return f"{cause}; see '{command} --help'."


def _failure_sentence(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return (
            "There is not enough memory for this survey; "
            "work on part of it with --inlines, --crosslines or --z."
        )
    if isinstance(error, OSError):
        what = error.filename or "a file"
        return f"Cannot use {what}: {error.strerror or error}; check the path and its permissions."
    return str(error)


if __name__ == "__main__":
    sys.exit(main())
