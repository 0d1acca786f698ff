"""Read one log line as steps in an event's life."""

from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from hookgate.messages import NO_TYPE, SHORT_ID_LENGTH
from hookgate_cli.deployed.logs import LogLine

ARRIVAL, DISPATCH, ATTEMPT = range(3)
"""The stages. A function logs after it has passed an event on, so the next may log first."""

MAIN_QUEUE = "main"
DONE = ("handled", "skipped", "forwarded")
"""After an attempt of one of these kinds, the message is deleted from its queue."""

_OVERLAP = timedelta(seconds=5)


class Step(NamedTuple):
    """`queue` is `main`, `inbox` or `route:NAME`. `fields` are the log line's."""

    time: datetime
    stage: int
    kind: str
    text: str
    fields: Mapping[str, Any]
    queue: str | None = None

    @property
    def id(self) -> str | None:
        """hookgate's id. Only a request that verified has one."""
        return text_in(self.fields, "id")

    @property
    def replay_id(self) -> str | None:
        return text_in(self.fields, "replay_id")


def text_in(fields: Mapping[str, Any], name: str) -> str | None:
    value = fields.get(name)
    return value if isinstance(value, str) and value else None


def queue_title(queue: str) -> str:
    kind, _, name = queue.partition(":")
    return (
        f"the route {name}" if name else "the main queue" if kind == MAIN_QUEUE else f"the {kind}"
    )


def steps_of(line: LogLine) -> list[Step]:
    """A line counts only in the group whose function writes that kind.

    So what a consumer prints can never pass for an endpoint's word that a request verified.
    """
    fields, role, message = line.fields, line.group.role, line.fields.get("message")
    if role == "gateway":
        text = f"the gateway answered {fields.get('status')} to {fields.get('route')}"
        return [Step(line.time, ARRIVAL, "gateway", text, fields)]
    if role == "endpoint" and message == "request":
        return list(_request(line))
    if role == "endpoint" and message == "recovery":
        what = "queued" if fields.get("outcome") == "queued" else "dropped as a duplicate"
        text = f"{fields.get('quarantine_id')} verified, and was {what}: {_labels(fields)}"
        return [Step(line.time, ARRIVAL, "recovered", text, fields)]
    if role == "dispatcher" and message == "dispatch event":
        return list(_dispatch(line))
    if role == "dispatcher" and message == "replay":
        text = f"to {queue_title(_queue(fields))}, as replay {fields.get('replay_id')}"
        return [Step(line.time, DISPATCH, "replayed", text, fields, _queue(fields))]
    if role == "forwarder" and message == "forward":
        return [_forward(line)]
    if role == "consumer" and fields.get("service") == "hookgate":
        return list(_consume(line))
    return []


def in_order(steps: list[Step]) -> list[Step]:
    """By time, but a step that passed the event on comes before those that it led to."""

    def moment(step: Step) -> datetime:
        if step.kind == "replayed":
            led_to = [s.time for s in steps if s.id == step.id and s.replay_id == step.replay_id]
        elif step.kind in ("received", "recovered", "archived", "routed"):
            later_stages = (s.time for s in steps if s.id == step.id and s.stage > step.stage)
            led_to = [time for time in later_stages if step.time - time < _OVERLAP]
        else:
            return step.time
        return min([step.time, *led_to])

    return sorted(steps, key=lambda step: (moment(step), step.stage))


def _request(line: LogLine) -> Iterator[Step]:
    fields, outcome = line.fields, line.fields.get("outcome")
    where = f"at /{line.group.owner}, request {fields.get('request_id')}"
    if outcome == "queued":
        kind, text = "received", f"{where}, verified and queued: {_labels(fields)}"
    elif outcome == "duplicate":
        kind, text = "duplicate", f"{where}, verified, and dropped as a duplicate"
    elif outcome == "handshake":
        kind, text = "handshake", f"{where}, answered and not queued"
    else:
        kind = "refused" if outcome == "refused" else "not queued"
        text = f"{where}, answered {fields.get('status')} {fields.get('error')}"
        text += f" ({fields['detail']})" if fields.get("detail") else ""
        if "id" in fields:
            text += f". It had verified: {_labels(fields)}"
        elif claim := text_in(fields, "claimed_event_id"):
            text += f". Not verified: it only claims the id {claim!r}"
    warnings = fields.get("warnings")
    text += "".join(f"; {each}" for each in warnings) if isinstance(warnings, list) else ""
    yield Step(line.time, ARRIVAL, kind, text, fields)
    if record := text_in(fields, "quarantine_id"):
        yield Step(line.time, ARRIVAL, "quarantined", f"as {record}", fields)


def _labels(fields: Mapping[str, Any]) -> str:
    senders_id, event_type = text_in(fields, "event_id"), text_in(fields, "event_type")
    parts = [
        f"id {str(fields.get('id'))[:SHORT_ID_LENGTH]}",
        f"sender's id {senders_id!r}" if senders_id else "no sender's id",
        f"type {event_type!r}" if event_type else NO_TYPE,
    ]
    return ", ".join(parts)


def _dispatch(line: LogLine) -> Iterator[Step]:
    fields = line.fields
    for name in fields.get("sent_to", ()):
        if name == "archive":
            yield Step(line.time, DISPATCH, "archived", "it can be replayed", fields)
        else:
            yield Step(line.time, DISPATCH, "routed", f"to {queue_title(name)}", fields, name)
    for name, problem in fields.get("problems", {}).items():
        text = f"to {queue_title(name)}, attempt {fields.get('attempt')}: {problem}"
        yield Step(line.time, DISPATCH, "not routed", text, fields)
    if not (fields.get("sent_to") or fields.get("problems")):
        text = f"to {queue_title(str(fields.get('dispatch_to')))}, which does not take it"
        yield Step(line.time, DISPATCH, "not routed", text, fields)


def _forward(line: LogLine) -> Step:
    fields, queue = line.fields, f"route:{line.group.owner}"
    who = _attempt_by(f"the route {line.group.owner}", fields)
    if problem := fields.get("problem"):
        return Step(line.time, ATTEMPT, "failed", f"{who}: {problem}", fields, queue)
    text = f"{who}: the app answered {fields.get('status')}"
    return Step(line.time, ATTEMPT, "forwarded", text, fields, queue)


def _consume(line: LogLine) -> Iterator[Step]:
    fields = line.fields
    described = {
        "handled": ("handled", ""),
        "skipped": ("skipped", ": it had handled the event before"),
        "failed": ("failed", f": it raised {fields.get('error')}"),
        "not_started": ("not started", ": the function's time was nearly up"),
        "fallback": ("no handler", ": the event went to the Router's fallback"),
        "unhandled": ("no handler", ": the Router has no fallback, so nothing was done"),
    }.get(str(fields.get("outcome")))
    if described:
        who = _attempt_by(f"the consumer {line.group.owner}", fields)
        yield Step(line.time, ATTEMPT, described[0], who + described[1], fields, _queue(fields))


def _attempt_by(reader: str, fields: Mapping[str, Any]) -> str:
    attempt = f", attempt {fields['attempt']}" if "attempt" in fields else ""
    return f"in {reader}{attempt}{' of a replay' if fields.get('replay_id') else ''}"


def _queue(fields: Mapping[str, Any]) -> str:
    route = text_in(fields, "route")
    return f"route:{route}" if route else MAIN_QUEUE
