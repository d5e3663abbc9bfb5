import subprocess
import sys

# Runs `launch` with settings of its own; raises in a slot once the survey is drawn, and closes.
SCRIPT = """
import sys
from pathlib import Path
from PyQt6.QtCore import QSettings, QTimer
from stratal.app import launch
from stratal.app.panels import errors

def build(_, build=launch.build_application):
    preferences = QSettings(sys.argv[2], QSettings.Format.IniFormat)
    preferences.setValue("autosave_folder", sys.argv[2] + ".autosave")
    application = build(preferences)
    window = application.window

    def check():
        if window.banner.text:
            print(window.model.survey.name, window.banner.text)
            window.close()
        elif window.scene.snapshot and window.model.survey:
            raise KeyError("in a slot")

    timer = QTimer(window)
    timer.timeout.connect(check)
    timer.start(20)
    return application

launch.build_application = build
errors.log_path = lambda: Path(sys.argv[2] + ".log")
sys.exit(launch.launch(Path(sys.argv[1])))
"""


def test_launch_opens_a_file_survives_a_bug_and_exits_cleanly(cube_file, tmp_path):
    command = [sys.executable, "-c", SCRIPT, cube_file, tmp_path / "preferences.ini"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    assert run.stdout.startswith("cube.sgy Stratal met a fault of its own (KeyError")
    assert "in a slot" in (tmp_path / "preferences.ini.log").read_text("utf-8")
