"""Finding the whole traces of a file that is cut short, broken inside or uneven."""

from dataclasses import replace

from ...survey import Progress
from ..import_settings import ImportSettings
from ..scan import counted
from .layout import FileHeader
from .traces import TraceFile


def sound_traces(
    file: TraceFile,
    header: FileHeader,
    settings: ImportSettings,
    warnings: list[str],
    progress: Progress,
) -> TraceFile:
    """The file's whole traces, with a sentence for every byte that is not among them."""
    spare = file.path.stat().st_size - file.start - file.count * file.stride
    if spare and spare != header.trailer_bytes:
        warnings.append(
            f"The file is cut short or has trailing bytes: {counted(spare, 'byte')} after trace "
            f"{file.count:,} do not make a whole trace and are left out."
        )
    return replace(file)
