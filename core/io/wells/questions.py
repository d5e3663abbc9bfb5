"""What well files leave unsaid: each thing that is inferred or asked, and the user's answers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ...survey import StratalError

# For each question, which is also its flag: what it asks, and the answers; none for free text.
QUESTIONS: dict[str, tuple[str, tuple[str, ...]]] = {
    "columns": ("order of columns", ()),
    "well": ("well", ()),
    "depth-unit": ("depth unit", ("m", "ft")),
    "depth-kind": ("kind of depth", ("md", "tvd", "tvdss")),
    "time-unit": ("time unit", ("ms", "s")),
    "time-kind": ("kind of time", ("two-way", "one-way")),
    "sonic-unit": ("sonic unit", ("us/ft", "us/m")),
    "density-unit": ("density unit", ("g/cm3", "kg/m3")),
    "datum": ("datum", ()),
    "location": ("X,Y", ()),
}
_NUMBERS = {"datum": 1, "location": 2}

Answers = Mapping[str, Mapping[str, str]]  # by question, then by file or well; "" stands for all


class Inference(NamedTuple):
    """Something that a file does not state.

    question: a key of `QUESTIONS`.
    subject: the name of the file or well.
    value: what was taken.
    reason: why, or why it cannot be told.
    is_open: whether `value` is only a stand-in, and the user must answer.
    """

    question: str
    subject: str
    value: str
    reason: str
    is_open: bool = False

    @property
    def label(self) -> str:
        return QUESTIONS[self.question][0]

    def __str__(self) -> str:
        if not self.is_open:
            return f"The {self.label} of {self.subject} was taken as {self.value}: {self.reason}."
        choices = QUESTIONS[self.question][1] or (self.question.upper(),)
        flags = " or ".join(f"--{self.question} {choice}" for choice in choices)
        return f"The {self.label} of {self.subject} is not stated, and {self.reason}; give {flags}."


@dataclass
class Enquiry:
    """The `answers` for one import, and a record of what it has inferred and warned of."""

    answers: Answers
    inferences: list[Inference] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unsurveyed: list[str] = field(default_factory=list)  # deviated wells with no file of the path
    used: set[tuple[str, str]] = field(default_factory=set)

    def __post_init__(self) -> None:
        for question, given in self.answers.items():
            for value in given.values():
                _check(question, value)

    def given(self, question: str, subjects: Sequence[str], stated: str = "") -> str:
        """An answer for one of the `subjects`, or else what is `stated`, or an answer for all."""
        for_all = self.answers.get(question, {}).get("", "")
        return self.given_for(question, subjects) or stated or for_all

    def given_for(self, question: str, subjects: Sequence[str]) -> str:
        """An answer that names one of the `subjects`; else empty."""
        for name, value in self.answers.get(question, {}).items():
            if name and name.casefold() in map(str.casefold, subjects):
                self.used.add((question, name))
                return value
        return ""

    def infer(
        self, question: str, subject: str, value: str, reason: str, *, is_open: bool = False
    ) -> str:
        """Record an inference, and give its value."""
        inference = Inference(question, subject, value, reason, is_open)
        if inference not in self.inferences:
            self.inferences.append(inference)
        return value

    def sentences(self) -> tuple[str, ...]:
        """The warnings, with one for each answer whose file or well was never asked about."""
        sentences = dict.fromkeys(self.warnings)
        if self.unsurveyed:
            drawn = "The path was drawn through the tops or checkshots, for want of a survey"
            sentences[f"{drawn}, in {_listed(self.unsurveyed)}."] = None
        unused = [
            f"--{question} for {name!r} was not used; check that a file or well has that name."
            for question, answers in self.answers.items()
            for name in answers
            if name and (question, name) not in self.used
        ]
        return (*sentences, *unused)


def summarised(inferences: Sequence[Inference]) -> list[str]:
    """A sentence for each thing that was inferred, with all the files of which it holds."""
    subjects: dict[Inference, list[str]] = {}
    for each in inferences:
        subjects.setdefault(each._replace(subject=""), []).append(each.subject)
    return [str(each._replace(subject=_listed(names))) for each, names in subjects.items()]


def _listed(names: Sequence[str]) -> str:
    rest = f" and {len(names) - 4} more" if len(names) > 5 else ""
    return ", ".join(names[:4] if rest else names) + rest


def numbers_in(answer: str) -> list[float]:
    """Those of an answer such as "30.5" or "606554,6080126"; empty if it is anything else."""
    try:
        numbers = [float(part) for part in answer.split(",")]
    except ValueError:
        return []
    return numbers if all(map(math.isfinite, numbers)) else []


def _check(question: str, value: str) -> None:
    if question not in QUESTIONS:
        raise StratalError(
            f"There is no question {question!r}; choose from {', '.join(QUESTIONS)}."
        )
    label, choices = QUESTIONS[question]
    if choices and value not in choices:
        raise StratalError(f"The {label} cannot be {value!r}; give {' or '.join(choices)}.")
    if question in _NUMBERS and len(numbers_in(value)) != _NUMBERS[question]:
        like = "30.5" if question == "datum" else "606554,6080126"
        raise StratalError(f"The {label} cannot be {value!r}; give it like {like}.")
