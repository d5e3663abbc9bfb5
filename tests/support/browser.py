"""A local page in headless Chromium, driven through its DevTools pipe. No host can be reached."""

import base64
import io
import json
import os
import shutil
import subprocess
from contextlib import contextmanager
from itertools import count

import pytest
from matplotlib.image import imread

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
_OPTIONS = (
    *("--headless", "--remote-debugging-pipe", "--disable-gpu", "--disable-dev-shm-usage"),
    *("--no-first-run", "--disable-background-networking", "--disable-component-update"),
    *("--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server"),
)
_NO_DESKTOP = dict.fromkeys(("DBUS_SYSTEM_BUS_ADDRESS", "DBUS_SESSION_BUS_ADDRESS"), "disabled:")
_ON_PIPES = 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null'  # it reads descriptor 3, and writes 4


class Page:
    """`events` are all that the browser has reported, as (method, parameters)."""

    def __init__(self, process):
        self.events = []
        self._process, self._numbers, self._unread, self._session = process, count(1), b"", {}
        target = self.send("Target.createTarget", url="about:blank")
        self._session = self.send("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Log", "Network"):
            self.send(f"{domain}.enable")

    def open(self, path, width):
        """Load a file in a window that is so many pixels wide."""
        size = {"width": width, "height": 768, "deviceScaleFactor": 1, "mobile": False}
        self.send("Emulation.setDeviceMetricsOverride", **size)
        self.events.clear()
        self.send("Page.navigate", url=path.absolute().as_uri())
        while not self.reported("Page.loadEventFired"):
            self._receive()

    def reported(self, method):
        return [parameters for name, parameters in self.events if name == method]

    def value(self, expression):
        """What some JavaScript gives."""
        answer = self.send("Runtime.evaluate", expression=expression, returnByValue=True)
        return answer["result"]["value"]

    def pixels(self):
        """The whole page as it is drawn: (row, column, RGB), from 0 to 255."""
        box = self.send("Page.getLayoutMetrics")["cssContentSize"] | {"scale": 1}
        png = self.send("Page.captureScreenshot", clip=box, captureBeyondViewport=True)["data"]
        return (255 * imread(io.BytesIO(base64.b64decode(png)))[..., :3]).round()

    def send(self, method, **parameters):
        message = {"id": next(self._numbers), "method": method, "params": parameters}
        self._process.stdin.write(json.dumps(message | self._session).encode() + b"\0")
        while (answer := self._receive()).get("id") != message["id"]:
            pass
        assert "error" not in answer, answer
        return answer["result"]

    def _receive(self):
        while b"\0" not in self._unread:
            more = self._process.stdout.read(1 << 20)
            assert more, "the browser has ended"
            self._unread += more
        text, self._unread = self._unread.split(b"\0", 1)
        if "method" in (message := json.loads(text)):
            self.events.append((message["method"], message["params"]))
        return message


@contextmanager
def browser(profile):
    """A `Page`, with the browser's files in the folder `profile`."""
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None or os.name != "posix":
        pytest.skip("needs Chromium, which installer/check.py installs on Linux")
    # Chromium has no sandbox for root, and must be told that this is known.
    options = *_OPTIONS, f"--user-data-dir={profile}", *["--no-sandbox"] * (os.geteuid() == 0)
    command = ["sh", "-c", _ON_PIPES, "sh", program, *options]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, 0, env=os.environ | _NO_DESKTOP, **pipes) as process:
        try:
            yield Page(process)
        finally:
            process.terminate()
