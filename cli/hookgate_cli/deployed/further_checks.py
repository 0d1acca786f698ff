"""The parts of `status` that need further permissions. The report stands without any of them."""

from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from typing import Any

from hookgate.messages import SHORT_ID_LENGTH
from hookgate.signing import rfc3339
from hookgate_cli.deployed import logs, mappings, queues
from hookgate_cli.deployed.failures import noting_failure
from hookgate_cli.deployed.queues import QueuePair
from hookgate_cli.deployed.stack import Stack
from hookgate_cli.project.mappings import NamedMapping, losses

Report = dict[str, Any]

LAST_QUEUED_DAYS = 7


def queues_in(stack: Stack, report: Report) -> list[tuple[QueuePair, Report]]:
    """Each queue, with its part of the report. The main queue's part is the report itself."""
    parts = filter(None, [report, *report["routes"], report["inbox"]])
    return list(zip(queues.all_queues(stack), parts, strict=True))


def check_further(stack: Stack, report: Report) -> None:
    found: list[NamedMapping] = []
    with noting_failure(report["warnings"], "The consumers' mappings were not checked."):
        for queue, part in queues_in(stack, report):
            own = mappings.of_queue(stack, queue)
            report["problems"] += losses(queue.title, own)
            part["paused"] = mappings.is_paused(own)
            found += own
    with noting_failure(report["warnings"], "The queues of removed routes were not checked."):
        report["left_by_removed_routes"] = queues.left_by_removed_routes(stack)

    not_checked = report["not_checked"]
    with noting_failure(not_checked, "The account's concurrency."):
        report["warnings"] += filter(None, [mappings.concurrency_warning(stack, found)])
    with noting_failure(not_checked, "How long the oldest events have left."):
        for queue, part in queues_in(stack, report):
            if part["queued"] and (age := queues.oldest_age(stack, queue.url)) is not None:
                left = queues.retention(stack, queue.url) - age
                part["oldest_seconds_left"] = max(0, int(left.total_seconds()))
    with noting_failure(not_checked, "The alarms."):
        report["alarms"] = _ringing_alarms(stack)
    with noting_failure(not_checked, "The forwarders' last attempts."):
        for route in report["routes"]:
            if route["forward_url"] and route["queued"]:
                route["last_failure"] = _last_failure(stack, route["name"])
    _add_last_queued(stack, report)


def _ringing_alarms(stack: Stack) -> list[str]:
    """The first sentence of each. Alarms that send to the stack's topic are the stack's."""
    if not stack.alarm_topic:
        return []
    pages = stack.client("cloudwatch").get_paginator("describe_alarms")
    return [
        (alarm.get("AlarmDescription") or alarm["AlarmName"]).partition(". ")[0].rstrip(".") + "."
        for page in pages.paginate(StateValue="ALARM", ActionPrefix=stack.alarm_topic)
        for alarm in page["MetricAlarms"]
        if alarm["StateValue"] == "ALARM" and stack.alarm_topic in alarm["AlarmActions"]
    ]


def _last_failure(stack: Stack, route: str) -> Report | None:
    group, since = logs.forwarder_group(stack, route), datetime.now(UTC) - timedelta(hours=13)
    line = logs.newest(stack, group, "message", "forward", since)
    if line is None or not line.fields.get("problem") or "id" not in line.fields:
        return None
    fields = {"problem": line.fields["problem"], "attempt": line.fields.get("attempt", 1)}
    return fields | {
        "id": line.fields["id"][:SHORT_ID_LENGTH],
        "time": rfc3339(line.time.timestamp()),
    }


def _add_last_queued(stack: Stack, report: Report) -> None:
    """`last_queued` is None if the logs show none, and absent if they could not be read."""
    since, failures = datetime.now(UTC) - timedelta(days=LAST_QUEUED_DAYS), list[str]()

    def add(endpoint: Report) -> None:
        with noting_failure(failures, "When each endpoint last queued an event."):
            group = logs.endpoint_group(stack, endpoint["name"])
            line = logs.newest(stack, group, "outcome", "queued", since)
            endpoint["last_queued"] = line and rfc3339(line.time.timestamp())

    with ThreadPoolExecutor(logs.SEARCHES_AT_ONCE) as threads:
        list(threads.map(add, report["endpoints"]))
    report["not_checked"] += failures[:1]
