import inspect
import re

import pytest
from support import promises


@pytest.mark.parametrize("name", promises.callables())
def test_docstring_explains_every_argument(name):
    """Each is in backticks, or among the names that begin a line, as in "x, y: metres"."""
    function = promises.callables()[name]
    text = inspect.getdoc(function) or ""
    labels = ", ".join(re.findall(r"^([\w, ]+):", text, re.MULTILINE)).split(", ")
    explained = {"self", *labels, *re.findall(r"`(\w+)`", text)}
    assert [each for each in inspect.signature(function).parameters if each not in explained] == []
