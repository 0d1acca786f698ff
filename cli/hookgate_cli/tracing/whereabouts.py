"""Where an event is now. What the logs leave open is looked up in the queues and in quarantine."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, closing
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import islice
from typing import NamedTuple

from hookgate.messages import SHORT_ID_LENGTH, MessageFields, ids_of, queue_name
from hookgate_cli.deployed import dead_letters, mappings, quarantine, queues
from hookgate_cli.deployed.failures import noting_failure
from hookgate_cli.deployed.queues import QueuePair
from hookgate_cli.deployed.stack import Stack
from hookgate_cli.terminal import count, utc
from hookgate_cli.tracing.finding import Period
from hookgate_cli.tracing.steps import (
    ATTEMPT,
    DISPATCH,
    DONE,
    MAIN_QUEUE,
    Step,
    queue_title,
    text_in,
)

MAX_LOOKED_AT = 1000
"""Dead letters of one queue, or quarantined requests."""
INBOX = "inbox"
_REACHED_THE_QUEUE = ("received", "duplicate", "recovered")


class Place(NamedTuple):
    """`state` is one word for scripts, `text` a sentence, and `command` what to run next."""

    state: str
    text: str
    command: str | None = None
    id: str | None = None


class Whereabouts:
    """What could not be looked at is added to `not_seen`."""

    def __init__(self, stack: Stack, not_seen: list[str]) -> None:
        self._stack, self._not_seen = stack, not_seen
        self._queues = {MAIN_QUEUE: queues.main_queue(stack)}
        self._queues |= {f"route:{name}": queues.route_queue(stack, name) for name in stack.routes}
        if inbox := queues.inbox(stack):
            self._queues[INBOX] = inbox
        self._dead_letters = cache(self._read_dead_letters)

    def of_event(self, event: str, steps: list[Step]) -> Iterator[Place]:
        """One place for each copy: that of each route, and that of each replay."""
        copies: dict[tuple[str, str | None], list[Step]] = {}
        for step in steps:
            if queue := step.queue or self._first_queue(step, steps):
                copies.setdefault((queue, step.replay_id), []).append(step)
        if problems := _still_to_dispatch(steps):
            copies[INBOX, None] = problems
        places = [self._of_copy(event, *key, own, steps) for key, own in copies.items()]
        if not places and any(step.kind in _REACHED_THE_QUEUE for step in steps):
            places = list(self.in_dead_letters(event)) or [self._beyond_the_logs(steps)]
        yield from (place._replace(id=event) for place in places)

    def of_refusals(self, steps: list[Step]) -> Iterator[Place]:
        """Requests that were not queued, and that no recovery or retry has since made good."""
        recovered = {s.fields.get("quarantine_id") for s in steps if s.kind == "recovered"}
        queued = {s.id for s in steps if s.kind in _REACHED_THE_QUEUE}
        refused = [s for s in steps if s.kind in ("refused", "not queued") and s.id not in queued]
        records = [text_in(step.fields, "quarantine_id") for step in refused]
        if lost := records.count(None):
            were = "was" if lost == 1 else "were"
            text = f"{count(lost, 'request')} {were} turned away and not kept"
            yield Place("refused", f"{text}. Only the sender can deliver that again.")
        if kept := [record for record in records if record and record not in recovered]:
            with self._noting_failure("Quarantine"):
                there = {entry.id for entry in quarantine.entries(self._stack)}
                if waiting := [record for record in kept if record in there]:
                    yield self._quarantined(waiting)
                if gone := len(kept) - len(waiting):
                    text = "It has expired, or a recovery that left no log line has queued it."
                    yield Place(
                        "unknown", f"Quarantine no longer holds {count(gone, 'request')}. {text}"
                    )

    def in_dead_letters(self, given: str) -> Iterator[Place]:
        for queue in self._queues:
            for message in self._dead_letters(queue) or ():
                if given in dead_letters.ids_in(message):
                    yield self._dead_letter(queue, text_in(message, "id"))
                    break

    def in_quarantine(self, given: str, period: Period) -> Iterator[Place]:
        """For a refusal whose line lacks the id that it claims, as lines before 0.3.0 do."""
        with self._noting_failure("Quarantine"):
            entries = quarantine.entries(self._stack, since=period.since, until=period.until)
            if len(entries) > MAX_LOOKED_AT:
                self._not_seen.append(
                    f"Only quarantine's newest {MAX_LOOKED_AT} requests were opened."
                )
            found = quarantine.labelled(self._stack, entries[-MAX_LOOKED_AT:])
            if records := [entry.id for entry in found if entry.is_named_by(given)]:
                yield self._quarantined(records)

    def _first_queue(self, step: Step, steps: list[Step]) -> str | None:
        """The queue that the endpoint wrote to, unless later lines show that it left there."""
        name = step.fields.get("queue") if step.kind in ("received", "recovered") else None
        if name == queue_name(self._stack.queue_url):
            return MAIN_QUEUE
        has_left = any(each.stage >= DISPATCH and not each.replay_id for each in steps)
        is_inbox = self._stack.inbox_url and name == queue_name(self._stack.inbox_url)
        return INBOX if is_inbox and not has_left else None

    def _of_copy(
        self, event: str, queue: str, replay_id: str | None, own: list[Step], steps: list[Step]
    ) -> Place:
        attempts = [step for step in own if step.stage == ATTEMPT]
        self._note_silent_attempts(queue, attempts)
        if attempts and attempts[-1].kind in DONE:
            return self._done(event, queue, attempts, any(s.kind == "archived" for s in steps))
        if queue not in self._queues:
            text = f"It was last seen on {queue_title(queue)}, which the stack no longer has."
            return Place("unknown", text, self._stack.command("redrive --removed-routes"))
        dead = self._dead_letters(queue)
        for message in dead or ():
            if event in ids_of(message) and message.get("replay_id") == replay_id:
                return self._dead_letter(queue, event)
        return self._on_queue(queue, own[-1], is_sure=dead is not None)

    def _done(self, event: str, queue: str, attempts: list[Step], is_archived: bool) -> Place:
        last, route = attempts[-1], queue.partition(":")[2]
        was = f"{'Its replay' if last.replay_id else 'It'} was"
        if [step.fields.get("outcome") for step in attempts[-2:-1]] != ["unhandled"]:
            by = "accepted by the app" if last.kind == "forwarded" else "handled by the consumer"
            return Place("done", f"{was} {by} of {queue_title(queue)}.")
        replay = f"replay {event[:SHORT_ID_LENGTH]}" + (f" --route {route}" if route else "")
        text = f"{was} deleted from {queue_title(queue)} unhandled, since no handler matches it."
        command = f"add a handler, then {self._stack.command(replay)}" if is_archived else None
        return Place("unhandled", text, command)

    def _on_queue(self, queue: str, last: Step, is_sure: bool) -> Place:
        """SQS cannot be asked for one message, and looking would use up its attempts."""
        pair, status = self._queues[queue], self._stack.command("status")
        seen = f"It was last seen on {pair.title} at {utc(last.time)}"
        with self._noting_failure(f"The state of {pair.title}"):
            if is_sure and not queues.depth(self._stack, pair.url):
                self._note_unlogged_reader(pair)
                return Place(
                    "unknown", f"{seen}. That queue is empty now, and it is no dead letter."
                )
            readers = mappings.of_queue(self._stack, pair)
            if mappings.is_paused(readers) and queue != INBOX:
                return Place(
                    "paused", f"{seen}, which is paused.", pair.command(self._stack, "resume")
                )
            if not readers and last.stage != ATTEMPT and queue != INBOX:
                seen += ", which no Lambda function reads"
        if last.kind not in ("failed", "not started", "not routed"):
            self._note_unlogged_reader(pair)
            return Place("queued", f"{seen}.", status)
        wait = last.fields.get("retry_in")
        due = (
            f" at about {utc(last.time + timedelta(seconds=wait))}" if isinstance(wait, int) else ""
        )
        if due and last.time + timedelta(seconds=wait or 0, minutes=5) < datetime.now(UTC):
            return Place(
                "unknown", f"{seen}. Another attempt was due{due}, but none is logged.", status
            )
        return Place(
            "retrying", f"{seen}, where an attempt failed. It is tried again{due}.", status
        )

    def _beyond_the_logs(self, steps: list[Step]) -> Place:
        if all(
            step.kind == "duplicate" or step.fields.get("outcome") != "queued" for step in steps
        ):
            text = (
                "Its first delivery is not in this period's logs. Search further back with --since."
            )
        else:
            text = "A release before 0.3.0 queued it, whose logs do not follow an event further."
        self._not_seen.append(text)
        return Place("unknown", "It was queued. The logs do not show where it went.")

    def _dead_letter(self, queue: str, event: str | None) -> Place:
        pair = self._queues[queue]
        command = f"fix the cause, then {pair.command(self._stack, 'redrive')}"
        return Place(
            "dead-lettered", f"It is in the dead-letter queue of {pair.title}.", command, event
        )

    def _quarantined(self, records: list[str]) -> Place:
        requests = "A request" if len(records) == 1 else f"Each of {len(records)} requests"
        text = f"{requests} that was not queued is in quarantine."
        command = self._stack.command(f"quarantine explain {' '.join(records[-5:])}")
        return Place("quarantined", text, command)

    def _read_dead_letters(self, queue: str) -> list[MessageFields] | None:
        """None if they cannot be read. If there are too many, the first of them."""
        pair = self._queues[queue]
        with self._noting_failure(f"The dead letters of {pair.title}"):
            depth = queues.depth(self._stack, pair.dead_letter_url)
            if not depth:
                return []
            with closing(dead_letters.peek(self._stack, pair.dead_letter_url)) as messages:
                found = [
                    dead_letters.summary_of(message) for message in islice(messages, MAX_LOOKED_AT)
                ]
            if len(found) < depth:
                self._not_seen.append(
                    f"Only {len(found)} of the {depth} dead letters of {pair.title} were seen."
                )
            return found
        return None

    def _note_silent_attempts(self, queue: str, attempts: list[Step]) -> None:
        numbers = {n for step in attempts if isinstance(n := step.fields.get("attempt"), int)}
        if numbers and (silent := max(numbers) - len(numbers)) > 0:
            self._not_seen.append(
                f"{count(silent, 'attempt')} on {queue_title(queue)} left no line in this period. "
                "A function that crashes or times out logs none."
            )

    def _note_unlogged_reader(self, pair: QueuePair) -> None:
        self._not_seen.append(
            f"Whatever took it from {pair.title}, if anything did. A consumer in another stack, "
            "one that does not use `consume`, and one of a release before 0.3.0 log nothing here."
        )

    def _noting_failure(self, what: str) -> AbstractContextManager[None]:
        return noting_failure(self._not_seen, f"{what} could not be read.")


def _still_to_dispatch(steps: list[Step]) -> list[Step]:
    """The dispatcher's failures that no later attempt has made good."""
    failing: dict[str, Step] = {}
    for step in steps:
        if step.stage == DISPATCH and step.kind != "replayed":
            only = step.fields.get("dispatch_to")
            failing = {name: s for name, s in failing.items() if only and name != only}
            if step.kind == "not routed":
                failing |= dict.fromkeys(step.fields.get("problems", ()), step)
    return list(failing.values())
