"""A stack's log groups: searching them, and adding what an operator's command did."""

import json
import re
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, Literal, NamedTuple

from botocore.exceptions import BotoCoreError, ClientError

from hookgate.aws import aws_code
from hookgate_cli import terminal
from hookgate_cli.deployed.failures import UnfinishedSearchError, explain_failure
from hookgate_cli.deployed.stack import Stack

Role = Literal["gateway", "endpoint", "dispatcher", "forwarder", "consumer"]

SEARCHES_AT_ONCE = 4
"""Few, since the account has one small quota of searches a second."""
OPERATOR_STREAM = "hookgate-command"
_BATCH_BYTES = 500_000
"""PutLogEvents takes 1 MiB and 10,000 lines, and no line is shorter than 50 bytes."""
_NEWEST_LINES = 200
_NEWEST_PAGES = 20


class LogGroup(NamedTuple):
    """`owner` is the endpoint, route or consumer that writes to it."""

    name: str
    role: Role
    owner: str = ""
    retention_days: int | None = None


class LogLine(NamedTuple):
    group: LogGroup
    time: datetime
    fields: dict[str, Any]


def endpoint_group(stack: Stack, name: str) -> LogGroup:
    return LogGroup(f"/hookgate/{stack.name}/{name}", "endpoint", name)


def dispatcher_group(stack: Stack) -> LogGroup:
    return LogGroup(f"/hookgate/{stack.name}/inbox/dispatcher", "dispatcher")


def forwarder_group(stack: Stack, route: str) -> LogGroup:
    return LogGroup(f"/hookgate/{stack.name}/routes/{route}", "forwarder", route)


def consumer_group(stack: Stack, name: str) -> LogGroup:
    return LogGroup(f"/hookgate/{stack.name}/consumers/{name}", "consumer", name)


def gateway_group(stack: Stack) -> LogGroup:
    return LogGroup(f"/aws/vendedlogs/hookgate/{stack.name}", "gateway")


def expected_groups(stack: Stack) -> list[LogGroup]:
    """Those that the stack's outputs imply. They do not name its consumers."""
    groups = [endpoint_group(stack, name) for name in stack.endpoints]
    groups += [dispatcher_group(stack)] if stack.inbox_url else []
    return groups + [forwarder_group(stack, r.name) for r in stack.routes.values() if r.forward_url]


def existing_groups(stack: Stack) -> list[LogGroup]:
    prefix, groups = f"/hookgate/{stack.name}/", []
    pages = stack.client("logs").get_paginator("describe_log_groups")
    for page in pages.paginate(logGroupNamePrefix=prefix):
        for found in page["logGroups"]:
            match found["logGroupName"].removeprefix(prefix).split("/"):
                case ["inbox", "dispatcher"]:
                    group = dispatcher_group(stack)
                case ["routes", name]:
                    group = forwarder_group(stack, name)
                case ["consumers", name]:
                    group = consumer_group(stack, name)
                case [name]:
                    group = endpoint_group(stack, name)
                case _:
                    continue
            groups.append(group._replace(retention_days=found.get("retentionInDays")))
    return groups


def pattern_for(text: str, field_names: tuple[str, ...]) -> str:
    """A filter pattern that finds every line in which one of these fields begins with the text.

    Only letters, digits, `_` and `-` ever enter it, so a sender's id cannot change its meaning.
    It may find more, so the caller compares each line's fields.
    """
    longest = max(re.findall(r"[A-Za-z0-9_-]+", json.dumps(text)), key=len, default="")
    if longest == text and len(text) < 8:  # As a bare term, an id such as 42 is in most lines.
        return "{ " + " || ".join(f'($.{name} = "{text}")' for name in field_names) + " }"
    return f'"{longest[:200]}"' if longest else '"hookgate"'


def search(
    stack: Stack, group: LogGroup, pattern: str, since: datetime, until: datetime, **options: Any
) -> Iterator[list[LogLine]]:
    """Each page of matching lines. A page may be empty and still not be the last."""
    call = {"logGroupName": group.name, "filterPattern": pattern, **options}
    call |= {"startTime": int(since.timestamp() * 1000), "endTime": int(until.timestamp() * 1000)}
    while True:
        page = stack.client("logs").filter_log_events(**call)
        yield [line for event in page["events"] for line in _lines_in(group, event)]
        if page.get("nextToken") in (None, call.get("nextToken")):
            return
        call["nextToken"] = page["nextToken"]


def newest(
    stack: Stack, group: LogGroup, field: str, value: str, since: datetime
) -> LogLine | None:
    """The last line whose field has this value, which is one of hookgate's own words."""
    options = {"startFromHead": False, "limit": _NEWEST_LINES}
    pages = search(stack, group, f'"{value}"', since, datetime.now(UTC), **options)
    for number, page in enumerate(pages, 1):
        if found := [line for line in page if line.fields.get(field) == value]:
            return max(found, key=lambda line: line.time)
        if number == _NEWEST_PAGES:
            raise UnfinishedSearchError(group.name)
    return None


def _lines_in(group: LogGroup, event: Mapping[str, Any]) -> Iterator[LogLine]:
    for text in event["message"].split("\n"):
        with suppress(ValueError, RecursionError):
            if isinstance(fields := json.loads(text), dict):
                yield LogLine(group, _time_of(fields, event["timestamp"]), fields)


def _time_of(fields: Mapping[str, Any], logged_millis: int) -> datetime:
    with suppress(KeyError, TypeError, ValueError, OverflowError):
        return datetime.fromisoformat(fields["timestamp"]).astimezone(UTC)
    return datetime.fromtimestamp(logged_millis / 1000, UTC)


class LogWriter:
    """Adds lines to the stack's logs in batches. Use it in a `with` block.

    A recovery or a replay runs in no function, so `trace` would otherwise not see it. A failure
    is reported once, and stops nothing.
    """

    def __init__(self, stack: Stack) -> None:
        self._stack, self._has_failed = stack, False
        self._waiting: dict[str, list[dict[str, Any]]] = {}
        self._bytes = 0

    def __enter__(self) -> "LogWriter":
        return self

    def __exit__(self, *_: object) -> None:
        self.flush()

    def add(self, group: LogGroup, message: str, fields: Mapping[str, Any]) -> None:
        text = json.dumps({"service": "hookgate", "message": message, **fields})
        event = {"timestamp": int(time.time() * 1000), "message": text}
        self._waiting.setdefault(group.name, []).append(event)
        self._bytes += len(text)
        if self._bytes >= _BATCH_BYTES:
            self.flush()

    def flush(self) -> None:
        waiting, self._waiting, self._bytes = self._waiting, {}, 0
        try:
            for name, events in () if self._has_failed else waiting.items():
                self._put(name, events)
        except (BotoCoreError, ClientError) as error:
            self._has_failed = True
            terminal.warn(f"`hookgate trace` will not show this step. {explain_failure(error)}")

    def _put(self, group_name: str, events: list[dict[str, Any]]) -> None:
        logs = self._stack.client("logs")
        stream = {"logGroupName": group_name, "logStreamName": OPERATOR_STREAM}
        try:
            logs.create_log_stream(**stream)
        except ClientError as error:
            if aws_code(error) != "ResourceAlreadyExistsException":
                raise
        logs.put_log_events(**stream, logEvents=events)
