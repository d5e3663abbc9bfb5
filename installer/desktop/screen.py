"""A program's window as its user meets it: pixels on an X display, a mouse and keys."""

import subprocess
import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from PIL import ImageGrab

Found = TypeVar("Found")

FILE_MENU = 20, 10  # pixels from the window's corner
UNDER_FILE_MENU = 0, 70, 150, 170  # left, top, right, bottom


class Screen:
    """The one window on a display that has no window manager. It needs xdotool."""

    def __init__(self, program: subprocess.Popen[bytes], display: str) -> None:
        self._program, self._display = program, display
        found = self.wait_for(
            lambda: self._xdotool("search", "--onlyvisible", "--name", "Stratal$"), pause=0.1
        )
        self._window = found.split()[0]
        lines = self._xdotool("getwindowgeometry", "--shell", self._window).split()
        self._place = {key: int(value) for key, value in (line.split("=") for line in lines)}

    def wait_for(self, found: Callable[[], Found], pause: float = 0.02) -> Found:
        """Ask until the answer is true, for as long as a first run may take."""
        deadline = time.monotonic() + 600
        while not (answer := found()):
            if self._program.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError("The window has ended, or never showed what was expected.")
            time.sleep(pause)
        return answer

    def pixels(self, box: tuple[int, int, int, int] | None = None) -> np.ndarray:
        """RGB, by row and column, of the window or a box in it."""
        x, y = self._place["X"], self._place["Y"]
        box = box or (0, 0, self._place["WIDTH"], self._place["HEIGHT"])
        return np.asarray(ImageGrab.grab(tuple(np.add(box, [x, y, x, y])), xdisplay=self._display))

    def open_file_menu(self) -> None:
        """Click on it, and wait until it has opened."""
        self.wait_for(lambda: self.pixels(UNDER_FILE_MENU).any())
        self._xdotool("mousemove", "--window", self._window, *map(str, FILE_MENU), "click", "1")
        self.wait_for(lambda: len(self._xdotool(*self._program_windows).split()) > 1)

    def press(self, *keys: str) -> None:
        self._xdotool("key", *keys)

    def focus(self) -> None:
        self._xdotool("windowfocus", "--sync", self._window)

    @property
    def _program_windows(self) -> list[str]:
        return ["search", "--onlyvisible", "--maxdepth", "1", "--pid", str(self._program.pid)]

    def _xdotool(self, *words: str) -> str:
        command = ["env", f"DISPLAY={self._display}", "xdotool", *words]
        return subprocess.run(command, capture_output=True, text=True).stdout
