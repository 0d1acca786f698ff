"""Mistakes in a route's patterns, and which events a route takes from the main queue."""

import difflib
import shlex
from collections.abc import Iterable, Sequence
from contextlib import suppress

from hookgate.messages import Pattern, PatternError
from hookgate_cli.terminal import Unusable


def readable(patterns: Iterable[str]) -> list[Pattern]:
    found = []
    for text in patterns:
        with suppress(PatternError):
            found.append(Pattern.parse(text))
    return found


def matched_endpoints(patterns: Sequence[str], endpoints: Sequence[str]) -> list[str]:
    parsed = readable(patterns)
    return [name for name in endpoints if any(each.matches_endpoint(name) for each in parsed)]


def covers(patterns: Sequence[str], endpoint: str, event_type: str = "*") -> bool:
    """Whether the patterns take every event of that endpoint and type, which may hold a `*`."""
    return any(each.matches(endpoint, [event_type]) for each in readable(patterns))


def unreadable(patterns: Sequence[str]) -> str | None:
    """Why the dispatcher cannot read these patterns, if it cannot."""
    if not patterns:
        return "It has no pattern, or a quotation mark is not closed."
    for text in patterns:
        try:
            Pattern.parse(text)
        except PatternError as error:
            return str(error)
    return None


def require_readable(route: str, patterns: Sequence[str]) -> None:
    if problem := unreadable(patterns):
        raise Unusable(f"Mend the route {route} first. {problem}")


def mistake(patterns: Sequence[str], endpoints: Sequence[str]) -> str | None:
    """Why one of these patterns would match nothing, if one would."""
    if any("," in text for text in patterns):
        meant = split_at_commas(patterns, endpoints)
        return f"Patterns are separated by spaces, not commas. Write: {' '.join(meant)}"
    if problem := unreadable(patterns):
        return problem
    for pattern in readable(patterns):
        if not any(map(pattern.matches_endpoint, endpoints)):
            close = difflib.get_close_matches(pattern.endpoint, endpoints, n=1)
            known = f"The endpoints are: {', '.join(endpoints) or 'none'}."
            hint = f"Did you mean {close[0]!r}?" if close else known
            return f"No endpoint matches {pattern.endpoint!r}. {hint}"
    return None


def comma_advice(option: str, values: Sequence[str], endpoints: Sequence[str] = ()) -> str | None:
    """What to write on a command line in place of values that are joined by commas."""
    if not any("," in text for text in values):
        return None
    meant = " ".join(f"{option} {shlex.quote(each)}" for each in split_at_commas(values, endpoints))
    return f"A comma separates nothing here. Write {meant}. For a comma in a type, write *."


def split_at_commas(patterns: Sequence[str], endpoints: Sequence[str]) -> list[str]:
    """`stripe:a,b,github` is taken to mean `stripe:a`, `stripe:b` and `github`."""
    meant = []
    for text in patterns:
        prefix = ""
        for piece in filter(None, map(str.strip, text.split(","))):
            is_whole = ":" in piece or piece in endpoints
            meant.append(piece if is_whole else prefix + piece)
            prefix = piece.partition(":")[0] + ":" if ":" in piece else "" if is_whole else prefix
    return meant
