"""Steps a second of the stratal slider, in the map of the real window.

    python benchmarks/stratal_slider.py SURVEY.sgy

It needs a display; on a server, run it under xvfb-run. A step counts once the map, and the
horizon's line on the section, are painted. The time slice is the peer in the same run.
"""

import argparse
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QEventLoop, QSettings
from PyQt6.QtWidgets import QApplication

from stratal.app.launch import start_application
from stratal.app.model.domain import Flattened
from stratal.app.panels.features import build_application
from stratal.app.panels.frame.window import Window
from stratal.app.panels.horizons.commands import Horizons

STEPS = 60
MAPS = ("Stratal slice", "RMS amplitude", "RGB blend", "Structure", "Thinning rate")


def wait_until(condition: Callable[[], object]) -> None:
    """Run the event loop as the application does, asleep between events."""
    while not condition():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def settle(window: Window) -> None:
    """Wait until no job runs and every view is drawn."""
    for _ in range(2):
        wait_until(lambda: window.model.jobs.idle and not window.scene.pacer.pending)
        QApplication.processEvents()


def measure(window: Window, name: str) -> None:
    """Step the map down and up again, and print its pace."""
    view = window.map
    settle(window)
    began, used = time.perf_counter(), time.process_time()
    for step in range(STEPS):
        before = view.content
        view.step(1 if step < STEPS // 2 else -1)
        wait_until(lambda before=before: view.content is not before)
        for _ in range(2):  # the scene marks what has changed, and then it is painted
            QApplication.processEvents()
    seconds, used = time.perf_counter() - began, time.process_time() - used
    print(f"{name:24}{STEPS / seconds:8.1f}{1000 * used / STEPS:14.1f}")


def main() -> None:
    """Open and flatten the survey, and measure each map."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("survey", type=Path)
    path = parser.parse_args().survey
    application = start_application()
    with tempfile.TemporaryDirectory() as folder:
        window, controllers, *_ = build_application(
            QSettings(f"{folder}/stratal.ini", QSettings.Format.IniFormat)
        )
        window.show()
        controllers.loader.open(path, then=controllers.flattener.start)
        settle(window)
        if window.model.solutions.tracking is None:
            raise SystemExit(window.banner.text)
        load = f", load {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
        print(f"{path.name}: {window.model.survey.geometry.shape}, {os.cpu_count()} cores{load}")
        print(f"{'map':24}{'steps/s':>8}{'CPU ms/step':>14}")
        measure(window, "Time slice")
        for name in MAPS:
            window.findChild(Horizons).maps.show(name)
            measure(window, name)
        window.map.show_source(window.map.slice)
        window.model.view.set_datum(Flattened)
        measure(window, "Wheeler stratal slice")
        window.close()
    application.quit()


if __name__ == "__main__":
    main()
