"""Opening a project's survey on the axes that the work was done on."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ...survey import StratalError
from ..import_settings import ImportSettings
from ..segy.headers import DELAY, IN_DEPTH, LAG, TRACE_KIND
from ..segy.outgoing import some_headers
from ..segy.traces import TraceFile
from ..survey_file import SurveyFile
from .source import SurveySource

Scanner = Callable[[ImportSettings], SurveyFile]


def reopen_survey(source: SurveySource, scan: Scanner) -> tuple[SurveyFile, list[str]]:
    """The survey that `scan` gives under a project's settings, and any warning.

    Some projects were saved by a Stratal that read several lines as one, and passed over lag time
    A and the depth code. Their survey is read in that way again, so that no work is lost.
    """
    try:
        file = scan(source.settings)
    except StratalError as refusal:  # the crop may lie outside the axes as they are read now
        with suppress(StratalError):
            if found := _as_saved(source, scan(source.settings.uncropped()), scan):
                return found
        raise refusal
    return (source.grid_change(file.geometry) and _as_saved(source, file, scan)) or (file, [])


def _as_saved(
    source: SurveySource, file: SurveyFile, scan: Scanner
) -> tuple[SurveyFile, list[str]] | None:
    if not isinstance(file.source, TraceFile):
        return None
    settings, headers, reasons = source.settings, some_headers(file, file.source), []
    if settings.line is None and file.guessed.line:
        settings = replace(settings, line=0)
        reasons.append("holds several lines")
    if settings.first_sample is None and headers.usual(LAG) and not headers.usual(DELAY):
        settings = replace(settings, first_sample=0)
        reasons.append(f"starts at {file.full_geometry.z.first:g} {file.geometry.z.unit}")
    if settings.z_unit is None and headers.usual(TRACE_KIND) == IN_DEPTH:
        settings = replace(settings, z_unit=source.axes[2].unit)
        reasons.append("is in depth")
    if not reasons or source.grid_change((file := scan(settings)).geometry):
        return None
    return file, [
        f"By its headers {file.path.name} {' and '.join(reasons)}, but it is read as it was when "
        f"the project was saved; import it again, with no overrides, to follow them."
    ]
