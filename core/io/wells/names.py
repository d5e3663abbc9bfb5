"""Which files belong to one well, though each spells its name in its own way."""

import re
from collections.abc import Sequence

from .contents import LOGS, Contents
from .questions import Enquiry

Key = tuple[str, ...]

# Words in a file's name that say what it holds, and not which well it is of.
_CONTENT = re.compile(
    r"(?<![^\W\d_])(?:well ?)?(?:wells?|logs?|las|composite|dev(?:iation)?s?|dir(?:ectional)?|"
    r"surveys?|paths?|tracks?|trace|traj(?:ectory)?|xyz|check[ _-]?shots?|shots?|cs|chk|tdr?|tz|"
    r"d2t|time[ _-]?depth|vel(?:ocity)?|vsp|twt|owt|tops?|markers?|picks?|formations?|final|"
    r"export|data|ft|feet)(?![^\W\d_])",
    re.IGNORECASE,
)


def name_key(name: str) -> Key:
    """Words and numbers, so that "F02-1", "f2_1" and "Well F 02/1" are one name."""
    words = re.findall(r"[^\W\d_]+|\d+", name.casefold())
    return tuple(w.lstrip("0") or "0" for w in words if w != "well") or (name.casefold(),)


def group_by_well(files: Sequence[Contents], enquiry: Enquiry) -> dict[str, list[Contents]]:
    """The contents of each well, under the name that its logs give it if it has any.

    A file that states no well goes by its own name, or else by that of its folder.
    """
    groups: dict[str, list[Contents]] = {}
    stated = {each: enquiry.given("well", [each.subject], each.header.well) for each in files}
    # Longer names first, so that "F-12" finds "NO 15/9-F-12" among all its rivals.
    named = sorted(filter(stated.get, files), key=lambda each: -len(name_key(stated[each])))
    for each in named:
        groups.setdefault(_match(stated[each], each, groups, enquiry) or stated[each], []).append(
            each
        )
    for each in files:
        if not stated[each]:
            groups.setdefault(_owner(each, groups, enquiry), []).append(each)
    order = {each: n for n, each in enumerate(files)}
    wells: dict[str, list[Contents]] = {}
    for name, group in sorted(
        groups.items(), key=lambda item: min(map(order.__getitem__, item[1]))
    ):
        logged = next((stated[each] for each in group if each.kind == LOGS and stated[each]), name)
        wells[name if logged in groups or logged in wells else logged] = sorted(
            group, key=order.__getitem__
        )
    return wells


def _match(name: str, file: Contents, groups: dict[str, list[Contents]], enquiry: Enquiry) -> str:
    """The one well of this name, or of this name with another prefix; else empty."""
    key = name_key(name)
    if same := [other for other in groups if name_key(other) == key]:
        return same[0]
    similar = [
        other
        for other, group in groups.items()
        if _share_an_ending(key, name_key(other)) and all(each.kind != file.kind for each in group)
    ]
    if len(similar) != 1:
        return ""
    if len(file.tops) == 0 or not file.header.well:
        return enquiry.infer("well", file.subject, similar[0], f"it is called {name!r} there")
    enquiry.warnings.append(f"{name!r} in {file.subject} was taken for the well {similar[0]}.")
    return similar[0]


def _share_an_ending(first: Key, second: Key) -> bool:
    """Whether names differ only by a prefix: a country, a field or a block."""
    shared = 0
    while shared < min(len(first), len(second)) and first[-1 - shared] == second[-1 - shared]:
        shared += 1
    if shared == min(len(first), len(second)):
        return shared > 1
    return shared > 2 and all(map(str.isalpha, (*first[:-shared], *second[:-shared])))


def _owner(file: Contents, groups: dict[str, list[Contents]], enquiry: Enquiry) -> str:
    """The well of a file that names none."""
    stem, folder = _bare(file.path.stem), file.path.absolute().parent
    for name in filter(None, (stem, file.path.stem)):
        if found := _match(name, file, groups, enquiry):
            return found
    alike = [
        name
        for name, group in groups.items()
        if any(stem and name_key(_bare(each.path.stem)) == name_key(stem) for each in group)
    ]
    alike = alike or [name for name in groups if _is_within(name_key(name), name_key(stem))]
    if len(alike) == 1:
        return enquiry.infer("well", file.subject, alike[0], "the file is named after it")
    if any(map(str.isdigit, stem)):
        return stem
    beside = [
        name
        for name, group in groups.items()
        if any(each.path.absolute().parent == folder for each in group)
    ]
    if len(beside) == 1 and not (stem and any(e.kind == file.kind for e in groups[beside[0]])):
        return enquiry.infer("well", file.subject, beside[0], "no other well is in its folder")
    if stem or not beside:
        return stem or _match(folder.name, file, groups, enquiry) or folder.name
    reason = "its folder has several wells"
    return enquiry.infer("well", file.subject, beside[0], reason, is_open=True)


def _bare(stem: str) -> str:
    """A file's name without the words for what it holds. "Well_A_tops" leaves "A"."""
    return re.sub(r"[ _.-]{2,}", "_", _CONTENT.sub("", stem)).strip(" _.-")


def _is_within(name: Key, stem: Key) -> bool:
    """Whether a well's name is in a file's, and no sidetrack's letter or number follows it."""
    ends = (n + len(name) for n in range(len(stem)) if stem[n : n + len(name)] == name)
    return any(end == len(stem) or (stem[end].isalpha() and len(stem[end]) > 2) for end in ends)
