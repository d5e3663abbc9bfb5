"""The flags that say how to read a seismic file, for every command that reads one."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from ...core.io.formats import format_names

SURVEY_HELP = f"Seismic in {format_names()} format."

# Each is a field of ImportSettings, which checks the value: (type, placeholder, help).
_OPTIONS: dict[str, tuple[type, str, str]] = {
    "inlines": (str, "A:B[:STEP]", "Read only these inlines."),
    "crosslines": (str, "A:B[:STEP]", "Read only these crosslines."),
    "z": (str, "A:B[:STEP]", "Read only these times or depths."),
    "kind": (str, "KIND", "What the file holds: 3d, 2d or gathers."),
    "line": (int, "N", "Which of several 2-D lines in the file, from 1; 0 reads them as one."),
    "z_unit": (str, "UNIT", "The vertical unit: ms, m or ft."),
    "first_sample": (float, "Z", "Time or depth of the first sample."),
    "sample_interval": (float, "Z", "Time or depth between samples."),
    "sample_count": (int, "N", "Samples in each trace of the file."),
    "sample_format": (str, "FORMAT", "ibm, ieee, int32, int16, int8 and the rarer formats."),
    "byte_order": (str, "ORDER", "big or little."),
    "inline_byte": (int, "BYTE", "Trace-header byte of the inline number; 0 for none."),
    "crossline_byte": (int, "BYTE", "Byte of the crossline or CDP number; 0 for none."),
    "x_byte": (int, "BYTE", "Byte of the X coordinate; 0 for none."),
    "y_byte": (int, "BYTE", "Byte of the Y coordinate."),
    "offset_byte": (int, "BYTE", "Byte of the offset in gathers."),
    "inline_format": (str, "FORMAT", "How the inline is stored: int32, int16, ieee, ibm, ieee64."),
    "crossline_format": (str, "FORMAT", "How the crossline is stored."),
    "coordinate_format": (str, "FORMAT", "How X and Y are stored."),
    "offset_format": (str, "FORMAT", "How the offset is stored."),
    "coordinate_scalar": (float, "N", "Multiplies coordinates, or divides them if negative."),
}


def with_import_options(command: Callable[..., None]) -> Callable[..., None]:
    """Replace a command's `import_settings: ImportSettings` parameter with the flags."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        from ...core.io.import_settings import ImportSettings

        given = {name: arguments.pop(name) for name in _OPTIONS}
        command(**arguments, import_settings=ImportSettings(**given))

    declared = inspect.signature(command).parameters
    parameters = [each for name, each in declared.items() if name != "import_settings"]
    parameters += [_flag(name, *option) for name, option in _OPTIONS.items()]
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


class SectionedHelp(TyperCommand):
    """Lists the flags under their own heading in plain help: `app.command(cls=SectionedHelp)`."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                usual = "Arguments" if parameter.param_type_name == "argument" else "Options"
                heading = getattr(parameter, "rich_help_panel", None) or usual
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


def _flag(name: str, kind: type, placeholder: str, text: str) -> inspect.Parameter:
    flag = "--" + name.replace("_", "-")
    option = typer.Option(flag, metavar=placeholder, help=text, rich_help_panel="Reading the file")
    annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
    return inspect.Parameter(
        name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )
