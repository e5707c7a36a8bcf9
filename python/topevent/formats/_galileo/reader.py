"""The reader of fault trees in the Galileo format, static and dynamic."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING

from ..._base.errors import InputError
from ..._laws.laws import checked
from ..._model.flat import Kind
from ..._model.graph import EVENT, GATE
from .events import KEYS, LAWS, law_of, number
from .text import MISSING_END, WORD, decoded, first_lines, lines_before, statements
from .tree import Tree

if TYPE_CHECKING:
    from decimal import Decimal

    from ..._laws.laws import Law
    from .._shared.draft import Draft

# Each keyword's kind of gate, and its low bound.
_GATES = {
    **{kind.name.lower(): (kind, 0) for kind in (Kind.AND, Kind.OR, Kind.SEQ, Kind.MUTEX)},
    **dict.fromkeys(("wsp", "csp", "hsp", "spare"), (Kind.SPARE, 0)),
    **dict.fromkeys(("fdep", "pdep"), (Kind.DEPENDENCY, 0)),
    **{
        kind.name.lower() + ending: (kind, low)
        for kind in (Kind.PAND, Kind.POR)
        for ending, low in (("", 0), ("-incl", 0), ("<=", 0), ("-excl", 1), ("<", 1))
    },
}
# How most gates start in the files that programs write, where every input has quotes.
_USUAL = {f" {word} ": (word, int(_GATES[word][0])) for word in ("and", "or", "wsp")}
_VOTE = re.compile(r"(\d{1,9})of(\d{1,9})|vot(\d{1,9})")
# After `param`, these start the attributes of an event of that name.
_NO_PARAMETERS = {"lambda", "prob", "dorm", "cov", "res", "repl", "repair", "phases"}


def read(draft: Draft, file: str, data: bytes) -> None:
    GalileoReader(draft, file).read(data)


class GalileoReader(Tree):
    def __init__(self, draft: Draft, file: str) -> None:
        super().__init__(draft, file)
        self.parameters: dict[str, Decimal] = {}
        self.texts: dict[int, str] = {}  # what follows each gate's name, for an error's line
        # A law and a dormancy factor by the text that gives them, which most events share.
        self.known: dict[str, tuple[Law | None, float | None]] = {}

    def read(self, data: bytes) -> None:
        text = decoded(self.draft, self.file, data)
        found = statements(self.file, text)
        if "param" in text.lower():  # They may be used above their definitions.
            found = iter(sorted(found, key=lambda each: not is_parameter(*each[1:])))
        for line, first, rest in found:
            self.statement(line, first, rest)
        self.draft.links.append(self.link)

    def statement(self, line: int, first: str, rest: str) -> None:
        if first[0] == '"':
            first = first[1:-1]
        elif first.lower() == "toplevel":
            return self.toplevel(line, WORD.findall(rest))
        elif is_parameter(first, rest):
            return self.parameter(line, rest)
        if (event := self.known.get(rest)) is None:
            parts = rest.split('"')
            if parts[0] in _USUAL and len(parts) > 1 and not "".join(parts[2::2]).strip():
                return self.usual_gate(line, first, rest, parts)
            words = WORD.findall(rest)
            if words and (words[1:2] != ["="] or words[0].lower() in ("pdep", "rdep")):
                return self.gate(line, first, rest, words)
        node = self.define(first, EVENT, line)
        if event is None:
            event = self.known[rest] = self.event(line, first, rest, words)
        law, dormancy = event
        if law is not None:
            self.graph.laws[node] = law
        if dormancy is not None:
            self.graph.dormancy[node] = dormancy
        return None

    def toplevel(self, line: int, words: list[str]) -> None:
        if self.top:
            raise self.error(line, f"toplevel was given on line {self.top[1]}. Remove one.")
        if len(words) != 1:
            raise self.error(line, 'toplevel takes one name. Write toplevel "NAME";')
        self.top = words[0].strip('"'), line

    def parameter(self, line: int, rest: str) -> None:
        from .arithmetic import evaluate

        name, _, text = (part.strip().strip('"') for part in rest.partition("="))
        if not re.fullmatch(r"[^\W\d]\w*", name):
            message = f"{name!r} is no name for a parameter. Use letters, digits and _."
            raise self.error(line, message)
        if not text:
            message = f"the parameter {name!r} has no value. Give it one: param {name} = 0.1;"
            raise self.error(line, message)
        if name in self.parameters:
            raise self.error(line, f"the parameter {name!r} is defined twice. Remove one.")
        try:
            self.parameters[name] = evaluate(text, self.parameters)
        except InputError as error:
            raise self.error(line, _ended(f"param {name} = {text:.80} {error}")) from None

    def usual_gate(self, line: int, name: str, rest: str, parts: list[str]) -> None:
        """As `gate`, for one that needs no checks. `parts` are the rest, cut at its quotes."""
        node = self.define(name, GATE, line)
        keyword, self.graph.kinds[node] = _USUAL[parts[0]]
        self.inputs[node], self.texts[node] = parts[1::2], rest
        if keyword == "wsp":
            self.keywords[node] = keyword
            if self.dynamic is None:
                self.dynamic = node

    def gate(self, line: int, name: str, rest: str, words: list[str]) -> None:
        node, keyword, inputs = self.define(name, GATE, line), words[0].lower(), words[1:]
        self.texts[node] = rest
        vote = None
        if keyword in _GATES:
            kind, low = _GATES[keyword]
        elif vote := _VOTE.fullmatch(keyword):
            kind, low = Kind.ATLEAST, int(vote[1] or vote[3])
        else:
            raise self.error(line + lines_before(rest, words[0]), _no_gate(name, words[0]))
        if keyword == "pdep":
            inputs = words[self.chance(line, node, words) :]
        elif keyword in ("csp", "wsp", "hsp"):
            self.keywords[node] = keyword
        if "=" in inputs:
            before = words[len(words) - len(inputs) + inputs.index("=") - 1]
            message = f"{before}= stands among the inputs of {name!r}. {MISSING_END}"
            raise self.error(line + lines_before(rest, before), message)
        if vote and vote[2] and int(vote[2]) != len(inputs):
            message = f"gate {name!r} is {words[0]}, but has {len(inputs)} inputs."
            raise self.error(line, f"{message} Correct either.")
        self.fill(node, kind, [word.strip('"') for word in inputs], low, line)

    def chance(self, line: int, node: int, words: list[str]) -> int:
        """Read the probability of a pdep, and say where its inputs start."""
        try:
            if len(words) < 3 or words[1] != "=":
                raise InputError("pdep needs its probability, as in pdep=0.3")
            text, end = _value(words, 2)
            chance = checked(number("pdep", text, self.parameters), "its probability", most=1.0)
        except InputError as error:
            raise self.error(line, _ended(f"gate {self.graph.names[node]!r}: {error}")) from None
        if chance < 1:
            self.graph.chances[node] = chance
        return end

    def event(
        self, line: int, name: str, rest: str, words: list[str]
    ) -> tuple[Law | None, float | None]:
        given: dict[str, float] = {}
        dormancy, at, word = None, 0, ""
        try:
            while at < len(words):
                key = (word := words[at]).strip('"').lower()
                if at + 2 >= len(words) or words[at + 1] != "=":
                    raise InputError(f"{word!r} is not of the form KEY=VALUE. {MISSING_END}")
                if key not in KEYS:
                    raise InputError(f"{key}= is not supported. {LAWS}")
                text, at = _value(words, at + 2)
                value = number(key, text, self.parameters)
                if key == "dorm":  # Two that differ are a fault only in a tree with spares.
                    checked(value, "a dormancy factor")
                    dormancy = value if dormancy in (None, value) else math.inf
                elif key in given and (given[key] != value or key in ("lambda", "prob")):
                    raise InputError(f"it takes one {key}=. Remove the second")
                else:
                    given[key] = value
            word = ""
            return law_of(given), dormancy
        except InputError as error:
            message = _ended(f"event {name!r}: {error}")
            raise self.error(line + lines_before(rest, word), message) from None

    def undefined(self, name: str, user: int | None) -> InputError:
        rest = "" if user is None else self.texts[user]
        line = self.line(user) + lines_before(rest, name)
        if not name.strip():
            return self.error(line, "a name is empty. Write one between the quotes.")
        is_keyword = name.lower() in _GATES or _VOTE.fullmatch(name.lower())
        if is_keyword and f'"{name}"' not in first_lines(rest):
            return self.error(line, f"{name!r} is not defined. {MISSING_END}")
        return self.error(line, self.lacks(name))


def is_parameter(first: str, rest: str) -> bool:
    if first.lower() != "param":
        return False
    words = WORD.findall(rest)
    if words[1:2] == ["="]:
        return words.count("=") == 1 and words[0].lower() not in _NO_PARAMETERS
    return len(words) == 1


def _value(words: list[str], start: int) -> tuple[str, int]:
    """The value that starts here, which may have spaces around its signs, and where it ends."""
    end = start + 1
    while end < len(words) and (words[end - 1][-1] in "+-*/^(" or words[end][0] in "+-*/^)"):
        end += 1
    return " ".join(words[start:end]).strip('"'), end


def _ended(message: str) -> str:
    return message if message.endswith(("?", ";")) else f"{message}."


def _no_gate(name: str, word: str) -> str:
    if word.lower() == "rdep" or re.fullmatch(r"(?i)\d*insp[\d.]*", word):
        what = "a rate dependency" if word.lower() == "rdep" else "an inspection"
        return f"{name!r} is {what} ({word}), which is not supported. Model it in another way."
    return (
        f"{name!r}: {word!r} is no kind of gate. Write and, or, a vote such as 2of3 or vot2, "
        "pand, por, wsp, fdep, pdep=P, seq or mutex; or for an event lambda=RATE or "
        "prob=PROBABILITY."
    )
