"""`dead-letters list`, `dead-letters show` and `redrive`."""

import json
import shlex
import sys
from contextlib import closing
from itertools import islice
from typing import Any

import click
from botocore.exceptions import ClientError

from hookgate.messages import SHORT_ID_LENGTH, MessageError, Received
from hookgate_cli import terminal
from hookgate_cli.archive import output
from hookgate_cli.commands.options import Connect, TakesIds, as_json, with_stack
from hookgate_cli.deployed import queues
from hookgate_cli.deployed.dead_letters import (
    ids_in,
    move_to_main_queue,
    peek,
    start_move,
    summary_of,
    wait_for_move,
)
from hookgate_cli.deployed.failures import explain_failure
from hookgate_cli.deployed.queues import QueuePair
from hookgate_cli.deployed.stack import Stack
from hookgate_cli.tracing import other_ids

_route = click.option("--route", metavar="ROUTE", help="This route's dead letters.")
_inbox = click.option("--inbox", is_flag=True, help="Those that the dispatcher gave up on.")


@click.group("dead-letters")
def dead_letters() -> None:
    """See the events that failed for good. Looking leaves them as they are."""


@dead_letters.command("list")
@_route
@_inbox
@click.option("--limit", type=click.IntRange(1), default=100, show_default=True, help="Per queue.")
@as_json
@with_stack
def list_dead_letters(
    route: str | None, inbox: bool, limit: int, as_json: bool, connect: Connect
) -> None:
    """List the dead letters of every queue, or of one."""
    stack, found = connect(), list[dict[str, Any]]()
    for queue in _holding_dead_letters(stack, route, inbox):
        with closing(peek(stack, queue.dead_letter_url)) as messages:
            listed = [summary_of(each) | {"queue": queue.title} for each in islice(messages, limit)]
        found += sorted(listed, key=lambda each: str(each["received_at"]))
        if len(listed) == limit:
            terminal.warn(f"Stopped at {limit} from {queue.title}. --limit shows more.")
    if as_json:
        terminal.print_json(found)
    elif found:
        terminal.table(
            ["Id", "From", "Endpoint", "Type", "Sender's id", "Received"], map(_row, found)
        )
        terminal.say(f"To see one: {stack.command('dead-letters show ID')}")
    else:
        terminal.say("There are no dead letters.")


@dead_letters.command(cls=TakesIds)
@click.argument("wanted", metavar="ID")
@_route
@_inbox
@as_json
@with_stack
def show(wanted: str, route: str | None, inbox: bool, as_json: bool, connect: Connect) -> None:
    """Show one dead letter with its body, by any of its ids.

    --json prints the message as it is queued.
    """
    stack = connect()
    holding = _holding_dead_letters(stack, route, inbox)
    found = _find(stack, holding, {wanted})
    if not found and holding and (others := other_ids(stack, wanted)):
        found = _find(stack, holding, others)
    if not found:
        trace = stack.command(f"trace {shlex.quote(wanted)}")
        raise terminal.Unusable(
            f"No dead letter in {stack.label} has the id {wanted}. Try `{trace}`."
        )
    if as_json:
        terminal.print_json(found.fields or {"unreadable": found.text})
    else:
        _print_message(stack, found)


@click.command()
@click.argument("name", metavar="[ROUTE]", required=False)
@_route
@_inbox
@click.option("--removed-routes", is_flag=True, help="Move what they left to the main queue.")
@click.option("--rate", type=click.IntRange(1, 500), help="Messages a second.  [default: SQS's]")
@click.option("--no-wait", is_flag=True, help="Start the move, and do not wait for its end.")
@with_stack
def redrive(
    name: str | None,
    route: str | None,
    inbox: bool,
    removed_routes: bool,
    rate: int | None,
    no_wait: bool,
    connect: Connect,
) -> None:
    """Move dead letters back to the main queue, or to a route's. Exits 1 if the move fails."""
    if sum(map(bool, (name, route, inbox, removed_routes))) > 1:
        raise terminal.Unusable("Give only one of a route, --inbox and --removed-routes.")
    stack = connect()
    if removed_routes:
        return _empty_removed_routes(stack)
    queue = _chosen(stack, name or route, inbox) or queues.main_queue(stack)
    waiting = queues.depth(stack, queue.dead_letter_url)
    if not waiting:
        terminal.say(f"There are no dead letters from {queue.title} of {stack.label}.")
        for other in _holding_dead_letters(stack, None, False):
            terminal.say(f"There are some from {other.title}: {other.command(stack, 'redrive')}")
        return None
    start_move(stack, queue.dead_letter_url, rate)
    about = terminal.count(waiting, "message")
    terminal.say(f"SQS is moving about {about} back to {queue.title} of {stack.label}.")
    return None if no_wait else _report_move(stack, queue)


def _empty_removed_routes(stack: Stack) -> None:
    urls = queues.left_by_removed_routes(stack)
    moved = sum(move_to_main_queue(stack, url) for url in urls)
    terminal.say(f"Moved {terminal.count(moved, 'message')} to the main queue of {stack.label}.")
    # SQS's counts lag behind deletions, so they are believed only for what was not moved.
    hidden = min(sum(urls.values()) - moved, sum(queues.depth(stack, url) for url in urls))
    if hidden > 0:
        terminal.say(
            f"{terminal.count(hidden, 'message')} could not be moved: SQS keeps a message hidden "
            "while it waits for a retry. Run this again in 15 minutes. A Retry-After, or a "
            "forwarder from before 0.3.0, can hide one for up to 12 hours.",
            "yellow",
        )
        sys.exit(1)


def _report_move(stack: Stack, queue: QueuePair) -> None:
    try:
        with terminal.console(stderr=True).status("Waiting. Ctrl-C leaves it running.") as spinner:
            result = wait_for_move(
                stack, queue.dead_letter_url, lambda moved: spinner.update(f"{moved} moved")
            )
    except ClientError as error:
        terminal.warn(f"The move has started, but its end cannot be seen. {explain_failure(error)}")
        return
    moved = terminal.count(result.moved, "message")
    if result.status != "COMPLETED":
        reason = f" ({result.reason})" if result.reason else ""
        terminal.say(f"The move ended as {result.status}{reason} after about {moved}.", "red")
        terminal.say("The rest are still in the dead-letter queue.")
        sys.exit(1)
    terminal.say(f"The move completed: about {moved} went back.", "green")


def _chosen(stack: Stack, route: str | None, inbox: bool) -> QueuePair | None:
    if route and inbox:
        raise terminal.Unusable("Give either a route or --inbox.")
    if inbox and not queues.inbox(stack):
        raise terminal.Unusable(f"There is no inbox in {stack.label}.")
    if route:
        return queues.route_queue(stack, route)
    return queues.inbox(stack) if inbox else None


def _holding_dead_letters(stack: Stack, route: str | None, inbox: bool) -> list[QueuePair]:
    if chosen := _chosen(stack, route, inbox):
        return [chosen]
    return [each for each in queues.all_queues(stack) if queues.depth(stack, each.dead_letter_url)]


def _find(stack: Stack, holding: list[QueuePair], ids: set[str]) -> Received | None:
    for queue in holding:
        with closing(peek(stack, queue.dead_letter_url)) as messages:
            if found := next((m for m in messages if ids & ids_in(summary_of(m))), None):
                return found
    return None


def _row(listed: dict[str, Any]) -> list[str]:
    labels = (listed[name] or "-" for name in ("endpoint", "event_type", "event_id", "received_at"))
    return [listed["id"][:SHORT_ID_LENGTH], listed["queue"], *labels]


def _print_message(stack: Stack, message: Received) -> None:
    for name, value in message.fields.items():
        if name != "body" and value is not None:
            terminal.say(f"{name}: {value if isinstance(value, str) else json.dumps(value)}")
    try:
        body = message.event(stack.client("s3")).body
    except MessageError as error:
        terminal.warn(f"A consumer cannot read this message: {error}")
        body = message.text.encode(errors="backslashreplace")
    terminal.say()
    output.print_body(body)
