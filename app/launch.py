"""Starting the window."""

import gc
import signal
import sys
from pathlib import Path

from PyQt6.QtCore import QEvent, QObject, QSettings, Qt, QTimer
from PyQt6.QtGui import QFileOpenEvent, QSurfaceFormat
from PyQt6.QtWidgets import QApplication

from ..core.io.import_settings import ImportSettings
from .model.large.budget import MemoryBudget
from .model.qt import Owned
from .model.warm_up import warm_up
from .panels.compile_notice import CompileNotice
from .panels.demo import open_demo
from .panels.errors import ErrorReports
from .panels.features import build_application
from .panels.files.opening import Files
from .panels.frame.style import apply_style


def launch(
    *paths: Path,
    demo: bool = False,
    import_settings: ImportSettings | None = None,
    memory: int | None = None,
) -> int:
    """Show the window until it is closed, and return the exit status.

    It offers back the work of a crashed window; if there is none, it opens `paths` or,
    with `demo`, makes the demo survey and flattens it. `memory` overrules the preference.
    """
    application = start_application()
    window, controllers, files, project_commands = build_application(
        QSettings("Stratal", "Stratal")
    )
    if memory is not None:
        window.model.set_budget(MemoryBudget(memory))
    ErrorReports(window, project_commands.autosave)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Python's own handler never runs inside Qt's loop
    keep_responsive()
    if sys.platform == "darwin":  # a filter on all events is too dear to have for nothing
        DesktopFiles(files).watch(application)
    window.show()
    warm_up(window.model.jobs)
    CompileNotice(window)

    def begin() -> None:
        if project_commands.offer_recovery():
            return
        if demo:
            open_demo(window, controllers.loader, controllers.flattener)
        elif paths[1:]:
            files.open_all(list(paths))
        elif paths:
            controllers.loader.open(paths[0], import_settings)

    QTimer.singleShot(0, begin)
    return application.exec()


class DesktopFiles(Owned):
    """Opens what is double-clicked on macOS, which sends an event and no argument."""

    def __init__(self, files: Files) -> None:
        super().__init__(files)
        self._files = files

    def eventFilter(self, watched: QObject | None, event: QEvent | None) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._files.open(Path(event.file()))
            return True
        return False


def start_application() -> QApplication:
    """The process's application, set up as VTK needs it to be before the first window."""
    surface = QSurfaceFormat()
    surface.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    surface.setVersion(3, 2)
    surface.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    surface.setDepthBufferSize(24)
    surface.setStencilBufferSize(0)
    QSurfaceFormat.setDefaultFormat(surface)
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontCreateNativeWidgetSiblings)
    running: object = QApplication.instance()
    application = running if isinstance(running, QApplication) else QApplication(["stratal"])
    application.setApplicationName("Stratal")
    application.setDesktopFileName("stratal")
    apply_style(application)
    return application


def keep_responsive() -> None:
    """Set Python up so that the main thread is not kept waiting, once the window is built."""
    gc.freeze()  # or each full collection would stop the window to walk the libraries' objects
    # Every call into Qt gives up the interpreter, and a busy worker keeps it for this long.
    sys.setswitchinterval(0.0002)
