import errno
import signal
import subprocess
import sys
from importlib.metadata import version

import pytest
from numba.core import event

from stratal.app.cli import demo, window
from stratal.app.cli.console import COMPILING, progress_bar, warn
from stratal.app.cli.main import main


@pytest.fixture
def opened(monkeypatch):
    """What the window would have been asked to show."""
    calls = []

    def open_window(*paths, **options):
        calls.append((" ".join(path.name for path in paths) or None, options))
        raise window.typer.Exit

    for module in (window, demo):
        monkeypatch.setattr(module, "has_display", lambda: True)
        monkeypatch.setattr(module, "open_window", open_window)
    return calls


def test_no_command_or_a_file_opens_the_window(opened, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cube").touch()
    assert [main([]), main(["cube"]), main(["--z", "0:800", "cube"]), main(["demo"])] == [0] * 4
    assert [path for path, _ in opened] == [None, "cube", "cube", None]
    assert opened[1][1]["import_settings"] is None
    assert opened[2][1]["import_settings"].z == (0, 800, None)
    assert opened[3][1] == {"demo": True}
    (tmp_path / "other").touch()
    assert [main(["cube", "other"]), main(["cube", "other", "--z", "0:800"])] == [0, 1]
    assert opened[-1][0] == "cube other"


def test_the_window_takes_a_memory_budget(opened):
    assert [main([]), main(["--memory", "2GB"]), main(["--memory", "lots"])] == [0, 0, 1]
    assert [options["memory"] for _, options in opened] == [None, 2 * 10**9]


def test_version_is_printed(capsys):
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"stratal {version('stratal')}\n"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("flaten a.sgy", "did you mean 'flatten'"),
        ("--colour", "--colour"),
        ("absent.sgy", "no file absent.sgy"),
        ("flatten a.sgy", "--output"),
        ("flatten a.sgy -o out --method best", "gauss-newton"),
        ("flatten a.sgy -o out --horizons many", "--horizons"),
        ("flatten a.sgy -o out --epsilom 1", "--epsilon"),
    ],
)
def test_wrong_words_give_one_line(words, cause, capsys):
    assert main(words.split()) in (1, 2)
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert cause in err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("display", ["", "not a display"])
def test_window_without_a_display_says_so(display, monkeypatch, capsys):
    monkeypatch.setenv("DISPLAY", display)
    assert main([]) == 1
    assert capsys.readouterr().err.startswith("There is no display")


@pytest.mark.parametrize(
    ("error", "status", "cause"),
    [
        (MemoryError(), 1, "--inlines"),
        (OSError(errno.EIO, "Input/output error", "a.sgy"), 1, "a.sgy: Input/output error"),
        (KeyboardInterrupt(), 130, "Stopped"),
    ],
)
def test_failure_during_the_work_gives_one_line(error, status, cause, monkeypatch, capsys):
    def fail():
        raise error

    monkeypatch.setattr(demo, "has_display", fail)
    assert main(["demo"]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_request_to_terminate_unwinds_the_job():
    before = signal.getsignal(signal.SIGTERM)
    with pytest.raises(KeyboardInterrupt), progress_bar():
        signal.raise_signal(signal.SIGTERM)
    assert signal.getsignal(signal.SIGTERM) == before


@pytest.mark.parametrize("compiles", [0, 3])
def test_compiling_is_mentioned_once_and_only_if_it_happens(compiles, capsys):
    with progress_bar():
        for _ in range(compiles):
            with event.trigger_event("numba:compile"):
                pass
    with event.trigger_event("numba:compile"):
        assert capsys.readouterr().err.splitlines() == [COMPILING][:compiles]


def test_help_lists_the_promised_commands_in_whole_sentences(capsys):
    assert main(["--help"]) == 0
    rows = capsys.readouterr().out.partition("Commands:\n")[2].splitlines()
    promised = {"convert", "demo", "flatten", "horizon", "qc", "info", "rmo", "flatten-gathers"}
    promised |= {"extract", "wells", "depth", "map"}
    assert {row.split()[0] for row in rows} == promised
    assert not any(row.endswith("...") for row in rows)


def test_help_loads_no_heavy_library():
    script = "import sys; from stratal.app.cli.main import main; main(['-h']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "typer" in loaded
    assert not {"numba", "scipy", "matplotlib", "PyQt6", "vtkmodules"} & set(loaded)


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_and_warnings_are_plain_text_on_stderr(terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar() as progress:
        progress.part(0, 1, "[/red] stage").update(0.5)
        warn("[bold]a\x1b[9Zb")
    out, err = capsys.readouterr()
    assert not out
    assert all(text in err for text in ("[/red] stage", "50%", "Warning: [bold]a [9Zb"))
