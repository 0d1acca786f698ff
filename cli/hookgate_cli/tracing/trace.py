"""One event's timeline, where it is now, and what could not be seen."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from hookgate.signing import rfc3339
from hookgate_cli.deployed.stack import Stack
from hookgate_cli.terminal import utc
from hookgate_cli.tracing.finding import LogSearch, Period
from hookgate_cli.tracing.steps import Step
from hookgate_cli.tracing.whereabouts import Place, Whereabouts

LOG_DELAY = timedelta(minutes=5)

_SHOWN_FIELDS = (
    *("event_id", "event_type", "claimed_event_id", "claimed_event_type", "endpoint"),
    *("request_id", "quarantine_id", "replay_id", "attempt", "status", "error", "problem"),
)


class Trace(NamedTuple):
    period: Period
    steps: list[Step]
    places: list[Place]
    not_seen: list[str]

    @property
    def found(self) -> bool:
        return bool(self.steps or self.places)

    def as_json(self) -> dict[str, Any]:
        return {
            "found": self.found,
            "since": rfc3339(self.period.since.timestamp()),
            "until": rfc3339(self.period.until.timestamp()),
            "steps": list(map(_step_as_json, self.steps)),
            "now": [place._asdict() for place in self.places],
            "not_seen": self.not_seen,
        }


def trace_event(
    stack: Stack, given: str, period: Period, on_search: Callable[[str], None] = lambda group: None
) -> Trace:
    search = LogSearch(stack, period, on_search)
    steps, not_seen = search.steps_about(given), search.not_seen
    where = Whereabouts(stack, not_seen)
    places: list[Place] = []
    for event in dict.fromkeys(step.id for step in steps if step.id):
        places += where.of_event(event, [step for step in steps if step.id == event])
    places += where.of_refusals(steps)
    if not steps:
        places += [*where.in_dead_letters(given), *where.in_quarantine(given, period)]
        not_seen.append(
            "No log line has that id. It may be older than this period, or be from the last few "
            "minutes, since logs can be late. The gateway may also have turned it away unread."
        )
    elif not places:
        places = [_never_queued(stack, steps[-1])]

    is_settled = all(place.state in ("done", "unhandled", "dead-lettered") for place in places)
    if not period.reaches_the_present:
        not_seen.append(f"Logs after {utc(period.until)} were not read, so it may have moved on.")
    elif steps and not is_settled and datetime.now(UTC) - steps[-1].time < LOG_DELAY:
        not_seen.append("Logs can be a few minutes late, so the last steps may be missing.")
    return Trace(period, steps, places, list(dict.fromkeys(not_seen)))


def _never_queued(stack: Stack, last: Step) -> Place:
    if last.kind == "handshake":
        return Place("done", "It was a handshake, which is answered and never queued.")
    if last.kind == "gateway":
        text = "Only the gateway logged this request. No endpoint's line was found."
        return Place("unknown", text, stack.command("status"))
    return Place("unknown", "The logs do not show where it is.", stack.command("status"))


def _step_as_json(step: Step) -> dict[str, Any]:
    fields = {name: step.fields[name] for name in _SHOWN_FIELDS if name in step.fields}
    return {
        "time": rfc3339(step.time.timestamp()),
        "step": step.kind,
        "detail": step.text,
        "verified": step.id is not None,
        "id": step.id,
        "queue": step.queue,
    } | fields
