"""What programs may rely on, as lines of text. Run this file to print them."""

import inspect
import json
from enum import Enum, EnumType
from typing import get_args

from typer.main import get_command

from stratal import core
from stratal.app.cli.main import app

METHODS = {
    "Axis": "index value",
    "Gathers": "from_array at",
    "Geometry": "to_map",
    "MapTransform": "to_map to_lines",
    "Strata": "rgt horizon age_at",
    "Tracking": "confidence",
    "Volume": "from_array with_data",
    "Weights": "from_volume",
}
ONLY_RETURNED = "Cancelled", "Gathers", "StratalError", "Strata", "Tracking", "Weights", "Well"


def callables():
    """Every function, class and method that a program may call, by its name."""
    found = {}
    for name in core.__all__:
        public = getattr(core, name)
        if name not in ONLY_RETURNED and not isinstance(public, EnumType):
            found[name] = public
        found |= {f"{name}.{each}": getattr(public, each) for each in METHODS.get(name, "").split()}
    return found


def calls():
    """A line for each argument: its position, unless it is a keyword, and any plain default."""
    for name in core.__all__:
        yield name
        if isinstance(public := getattr(core, name), EnumType):
            yield from (f"{name}.{each.name} = {each.value}" for each in public)
    for name, function in callables().items():
        yield from _arguments(name, function)


def _arguments(name, function):
    arguments = [a for a in inspect.signature(function).parameters.values() if a.name != "self"]
    yield f"{name} requires ({', '.join(a.name for a in arguments if a.default is a.empty)})"
    for place, each in enumerate(arguments, 1):
        is_plain = isinstance(each.default, str | int | float | None)
        default = f"={each.default}" if is_plain else ""
        yield f"{name} {'*' if each.kind == each.KEYWORD_ONLY else place} {each.name}{default}"


def flags():
    """A line for each spelling of a flag, and for each of its choices."""
    for name, command in get_command(app).commands.items():
        required = " ".join(each.name for each in command.params if each.required)
        yield f"stratal {name} requires ({required})"
        arguments = inspect.signature(command.callback).parameters
        for each in command.params:
            for flag in (flag for flag in each.opts if flag.startswith("-")):
                yield f"stratal {name} {flag}"
                for choice in _choices(arguments[each.name].annotation):
                    yield f"stratal {name} {flag} {choice}"


def _choices(kind):
    if isinstance(kind, type) and issubclass(kind, Enum):
        return list(kind)
    return [choice for part in get_args(kind) for choice in _choices(part)]


def keys(name, text):
    """A line for each key of a JSON document, however deep, with the type of its value."""

    def within(path, value):
        kind = {int: "number", float: "number"}.get(type(value), type(value).__name__)
        yield f"{path}: {kind}"
        if isinstance(value, dict):
            for key, part in value.items():
                yield from within(f"{path}.{key}", part)
        elif isinstance(value, list) and value:
            yield from within(f"{path}[]", value[0])

    return within(name, json.loads(text))


if __name__ == "__main__":
    print(*calls(), *flags(), sep="\n")
