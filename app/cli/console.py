"""What the command line says. Only results go to stdout, and nothing is read as markup."""

import signal
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from ...core.survey import Progress

COMPILING = "Compiling for this computer, which is done only once and can take a minute."


def printable(text: str) -> str:
    """The text without control characters, which in a file's name could act on the terminal."""
    return "".join(c if c.isprintable() else " " for c in text)


def say(sentence: str) -> None:
    """Print one line on stderr."""
    print(printable(sentence), file=sys.stderr, flush=True)


def show(*results: str) -> None:
    """Print what a command found, a line for each."""
    print(*map(printable, results), sep="\n")


def warn(sentence: str) -> None:
    """Tell the user of something that does not stop the work."""
    say(f"Warning: {sentence}")


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar for one job that goes when the job ends. A log gets one line for each stage.

    Meanwhile a request to terminate acts as Ctrl+C does, so that partial outputs are removed.
    """
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _display() as progress, _compile_notice():
            yield progress
    except BaseException as error:
        _say_notes(error)
        raise
    finally:
        signal.signal(signal.SIGTERM, before)


def _say_notes(error: BaseException | None) -> None:
    """Such as where a run that did not finish has kept its stages."""
    while error is not None:
        for note in getattr(error, "__notes__", ()):
            say(note)
        error = error.__cause__ or error.__context__


def _compile_notice() -> AbstractContextManager[None]:
    if "numba" not in sys.modules:  # a command that has loaded no kernel need not wait for numba
        return nullcontext()

    from ...core.survey.compiling import on_first_compile

    return on_first_compile(lambda: say(COMPILING))


@contextmanager
def _display() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _progress_lines()
        return

    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description:<24}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
    )
    console = Console(stderr=True)
    with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=1)
        yield Progress(lambda stage, done: bar.update(task, description=stage, completed=done))


def _progress_lines() -> Progress:
    seen = {""}

    def report(stage: str, done: float) -> None:
        if stage not in seen:
            seen.add(stage)
            say(f"{done:4.0%}  {stage}")

    return Progress(report)
