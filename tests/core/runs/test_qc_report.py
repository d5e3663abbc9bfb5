import numpy as np
from support.browser import browser
from support.layers import CYCLE, layered

from stratal.core import check_horizon
from stratal.core.pictures.qc import CERTAIN, POSSIBLE, SUGGESTED
from stratal.core.runs.qc_report import summary, write_qc

NAME = "<img src=x onerror=alert(1)> Top Å & $a"


def test_report_is_whole_and_readable_in_a_real_browser(tmp_path):
    line, x = layered((1, 400)), np.arange(400)[None]
    picks = line.horizon(64 + CYCLE * ((abs(x - 80) < 20) | (x >= 300)), NAME)
    findings = check_horizon(line.volume, line.strata(), picks)
    assert summary(findings).endswith(
        "400 picks, suspect: 39 certain (9.8%; 1 loop skip) and 100 possible (25.0%; 1 loop skip)."
    )
    write_qc(tmp_path, line.volume, [findings], survey=NAME, notes=[NAME])
    with browser(tmp_path / "profile") as page:
        page.open(tmp_path / "report.html", 1366)
        assert page.reported("Log.entryAdded") == []  # nothing was refused, and nothing is missing
        requests = [each["request"]["url"] for each in page.reported("Network.requestWillBeSent")]
        assert [url[:5] for url in requests] == ["file:", "data:", "data:"]
        assert page.value("[...document.images].map(image => image.naturalWidth)") == [1400, 1400]
        assert page.value("document.title") == f"Horizon check: {NAME}"
        for tag in ("h2", ".note"):
            assert page.value(f"document.querySelector('{tag}').innerText") == NAME
        rows = page.value("[...document.querySelectorAll('tr')].map(row => row.innerText)")
        assert [row.split("\t")[1:4] for row in rows[1:]] == [
            ["certain", "loop skip", "39"],
            ["possible", "loop skip", "100"],
        ]
        pixels = page.pixels()
        for colour in (CERTAIN, POSSIBLE, SUGGESTED):
            assert (np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=2) < 30).sum() > 100
        page.open(tmp_path / "report.html", 420)
        assert page.value("document.documentElement.scrollWidth") <= 420
