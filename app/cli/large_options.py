"""The options of the commands that take surveys larger than memory, or than one machine."""

from pathlib import Path
from typing import Annotated

import typer

Memory = Annotated[
    str | None,
    typer.Option(
        "--memory",
        metavar="SIZE",
        help="The most memory to use here, such as 2GB. By default, 70% of what is free.",
    ),
]
Scheduler = Annotated[
    str | None,
    typer.Option(
        "--scheduler",
        metavar="ADDRESS",
        help="Work on the Dask cluster at tcp://HOST:PORT, or start one here with 'local'.",
    ),
]
Scratch = Annotated[
    Path | None,
    typer.Option(
        "--scratch",
        metavar="DIR",
        help="Where to keep unfinished work. By default, in the folder for the results.",
    ),
]


def memory_budget(memory: str | None) -> int:
    """The bytes that `--memory` allows."""
    from ...core.large.budget import default_budget, parse_bytes

    return default_budget() if memory is None else parse_bytes(memory)
