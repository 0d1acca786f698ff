"""Where each entry of a YAML document lies, so that it can be edited by whole lines."""

import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, TaggedScalar


@dataclass
class Entry:
    """A key and its value. It fills `lines[start:end]`, and the key stands at `column`."""

    lines: list[str]
    start: int
    end: int
    column: int
    value: Any

    @cached_property
    def children(self) -> dict[str, "Entry"]:
        """The entries below this one. There are none unless it is an indented mapping."""
        if not isinstance(self.value, CommentedMap) or self.value.fa.flow_style():
            return {}
        places = self.value.lc.data or {}
        if not all(self.start < place[0] < self.end for place in places.values()):
            return {}  # An alias: its lines are elsewhere.
        return {
            str(key): Entry(
                self.lines, line, _end(self.lines, line, column), column, self.value[key]
            )
            for key, (line, column, *_) in places.items()
        }

    @property
    def text(self) -> list[str]:
        return self.lines[self.start : self.end]


def split_lines(text: str) -> list[str]:
    return re.findall(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text)


def read_outline(lines: list[str]) -> Entry:
    """The whole document as one entry. Raises YAMLError."""
    return Entry(lines, -1, len(lines), -1, _parse("".join(lines)))


@lru_cache(maxsize=32)
def _parse(text: str) -> Any:
    """Parsing is slow, and a command reads one text many times. Callers only read the result."""
    with warnings.catch_warnings(action="ignore"):
        return YAML().load(text)


def plain_value(node: Any) -> Any:
    """A value without its layout and comments, so that `==` compares meanings."""
    tag = getattr(getattr(node, "tag", None), "value", None)
    if isinstance(node, Mapping):
        return tag, {str(key): plain_value(value) for key, value in node.items()}
    if isinstance(node, list):
        return tag, [plain_value(item) for item in node]
    return tag, node.value if isinstance(node, TaggedScalar) else node


def changed_places(before: Any, after: Any, place: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """Where `after` has a value that `before` lacks, or has another."""
    if isinstance(before, Mapping) and isinstance(after, Mapping):
        for key in after:
            yield from changed_places(before.get(key), after[key], (*place, str(key)))
    elif after is not None and plain_value(before) != plain_value(after):
        yield place


def values_of(node: Any, key: str) -> Iterator[Any]:
    """Every value under this key, at any depth."""
    if isinstance(node, Mapping) and key in node:
        yield node[key]
    for child in _nested(node):
        yield from values_of(child, key)


def strings_in(node: Any) -> Iterator[str]:
    if not isinstance(node, Mapping | list):
        yield str(node)
    for child in _nested(node):
        yield from strings_in(child)


def _nested(node: Any) -> list[Any]:
    if isinstance(node, Mapping):
        return list(node.values())
    return list(node) if isinstance(node, list) else []


def _end(lines: list[str], start: int, column: int) -> int:
    """After the last line that is indented further, or is a list item level with the key."""
    end = start + 1
    for index in range(start + 1, len(lines)):
        text = lines[index].strip()
        indent = len(lines[index]) - len(lines[index].lstrip())
        if text and (indent > column or (indent == column and text.split()[0] == "-")):
            end = index + 1
        elif text and not text.startswith("#"):
            break
    return end
