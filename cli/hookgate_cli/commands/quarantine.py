"""`quarantine list`, `show`, `explain` and `recover`."""

import json
import shlex
import sys
from collections import Counter
from collections.abc import Iterable

import click
from rich.progress import track

from hookgate_cli import terminal
from hookgate_cli.archive import output
from hookgate_cli.commands.options import Connect, TakesIds, as_json, with_stack
from hookgate_cli.deployed.logs import LogWriter
from hookgate_cli.deployed.quarantine import Entry, Review, entries, fetch, labelled
from hookgate_cli.deployed.stack import Stack
from hookgate_cli.times import parse_period
from hookgate_cli.tracing import other_ids

_ids = click.argument("ids", metavar="[ID]...", nargs=-1)
_endpoint = click.option("--endpoint", help="Only this endpoint's requests.")
_since = click.option("--since", metavar="TIME", help="Only those received since then: 2h, 09:00.")
_EMPTY = "Nothing is in quarantine."


@click.group()
def quarantine() -> None:
    """See and recover deliveries that were refused."""


@quarantine.command("list")
@_endpoint
@_since
@as_json
@with_stack
def list_entries(endpoint: str | None, since: str | None, as_json: bool, connect: Connect) -> None:
    """List the requests that are kept, oldest first.

    A request that did not verify only claims its id and type. Anyone could have written them.
    """
    stack = connect()
    found = _labelled(stack, _select(stack, (), endpoint, since))
    if as_json:
        terminal.print_json([entry.as_json() for entry in found])
    elif found:
        rows = [[*e[:5], e.claimed_event_id or "-", e.claimed_event_type or "-"] for e in found]
        heads = ["Id", "Endpoint", "Received", "Reason", "Bytes", "Claimed id", "Claimed type"]
        terminal.table(heads, rows)
    else:
        _say_empty(since)


@quarantine.command(cls=TakesIds)
@click.argument("wanted", metavar="ID")
@_endpoint
@_since
@as_json
@with_stack
def show(
    wanted: str, endpoint: str | None, since: str | None, as_json: bool, connect: Connect
) -> None:
    """Show one request as it is kept, with its secrets hashed. Trust nothing in it."""
    stack = connect()
    *older, newest = _select(stack, (wanted,), endpoint, since)
    (entry,) = labelled(stack, [newest])
    if older:
        others = " ".join(each.id for each in older[-20:])
        terminal.warn(f"This is the newest of {len(older) + 1}. Before it came: {others}")
    record = fetch(stack, entry)
    if as_json:
        return terminal.print_json(json.loads(record.dump()) | entry.as_json())
    facts = {
        "Id": entry.id,
        "Endpoint": entry.endpoint,
        "Received": entry.received_at,
        "Reason": entry.reason,
        "Verified": "yes, on arrival" if entry.verified_on_arrival else "no, so it may be forged",
        "Claimed id": entry.claimed_event_id,
        "Claimed type": entry.claimed_event_type,
        "Request id": entry.request_id,
        "From": record.source_ip,
        "Request": f"{record.request.method} {record.request.url}",
    }
    return output.print_request(facts, {"Headers": record.request.headers}, record.request.body)


@quarantine.command(cls=TakesIds)
@_ids
@_endpoint
@_since
@as_json
@with_stack
def explain(
    ids: tuple[str, ...], endpoint: str | None, since: str | None, as_json: bool, connect: Connect
) -> None:
    """Say why each was refused, by today's secret."""
    stack = connect()
    review = Review(stack)
    found = [
        (e, review.explain(e))
        for e in _progress(_select(stack, ids, endpoint, since), "Explaining")
    ]
    if as_json:
        terminal.print_json([entry.as_json() | finding._asdict() for entry, finding in found])
    elif found:
        rows = [[e.id, e.endpoint, f.cause or "-", f.message] for e, f in found]
        terminal.table(["Id", "Endpoint", "Cause", "Explanation"], rows)
    else:
        _say_empty(since)


@quarantine.command(cls=TakesIds)
@_ids
@_endpoint
@_since
@click.option("--dry-run", is_flag=True, help="Change nothing; duplicates are not told apart.")
@click.option("--include-stale", is_flag=True, help="Also queue what came outside its window.")
@as_json
@with_stack
def recover(
    ids: tuple[str, ...],
    endpoint: str | None,
    since: str | None,
    dry_run: bool,
    include_stale: bool,
    as_json: bool,
    connect: Connect,
) -> None:
    """Queue those that verify with today's secret, as of their arrival.

    What does not verify is left. Exits 1 if a request could not be judged or queued.
    """
    stack = connect()
    if not dry_run:
        terminal.say(f"Recovering into {stack.label}.", screen=terminal.console(stderr=True))
    with LogWriter(stack) as log:
        review, outcomes = Review(stack, log=log), []
        for entry in _progress(_select(stack, ids, endpoint, since), "Recovering"):
            # A forgery can claim any id, so only the request's own ids vouch for it.
            named = entry.id in ids or entry.request_id in ids
            outcomes.append(
                review.recover(entry, stale=include_stale, named=named, dry_run=dry_run)
            )
    totals = Counter(outcome.result for outcome in outcomes)
    if as_json:
        terminal.print_json([outcome._asdict() for outcome in outcomes])
    elif outcomes:
        terminal.table(["Id", "Endpoint", "Result", "Why"], outcomes)
        terminal.say(", ".join(f"{number} {result}" for result, number in totals.items()) + ".")
    else:
        _say_empty(since)
    sys.exit(1 if totals["failed"] else 0)


def _select(
    stack: Stack, ids: tuple[str, ...], endpoint: str | None, since: str | None
) -> list[Entry]:
    found = entries(stack, endpoint, since=parse_period(since, None)[0])
    if endpoint and not found:
        stack.endpoint(endpoint)
    if not ids:
        return found
    if not set(ids) <= {entry.id for entry in found}:
        found = _labelled(stack, found)
    chosen: set[str] = set()
    for text in ids:
        named = {entry.id for entry in found if entry.is_named_by(text)}
        if found and not named:
            named = other_ids(stack, text) & {entry.id for entry in found}
        if not named:
            trace = stack.command(f"trace {shlex.quote(text)}")
            raise terminal.Unusable(f"Not in quarantine: {text}. Try `{trace}`.")
        chosen |= named
    return [entry for entry in found if entry.id in chosen]


def _labelled(stack: Stack, found: list[Entry]) -> list[Entry]:
    return list(_progress(labelled(stack, found), "Opening", len(found)))


def _say_empty(since: str | None) -> None:
    terminal.say(f"Nothing from since {since} is in quarantine." if since else _EMPTY)


def _progress(found: Iterable[Entry], doing: str, total: int | None = None) -> Iterable[Entry]:
    screen = terminal.console(stderr=True)
    return track(
        found, doing, total, console=screen, transient=True, disable=not screen.is_terminal
    )
