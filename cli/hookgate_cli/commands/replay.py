"""`replay`: put archived events on a route's queue, or the main queue, again."""

import re
import sys
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import click
from botocore.exceptions import BotoCoreError, ClientError
from rich.progress import MofNCompleteColumn, Progress

from hookgate import archive
from hookgate.archive import ReplayError, Selection
from hookgate.messages import MessageFields, Pattern, log_ids
from hookgate.routing import Route
from hookgate_cli import terminal
from hookgate_cli.archive import output
from hookgate_cli.archive.access import not_archived, open_archive
from hookgate_cli.archive.filters import until_option, with_selection
from hookgate_cli.archive.replay_plan import ReplayPlan
from hookgate_cli.commands.options import Connect, TakesIds, as_json, confirm, with_stack, yes
from hookgate_cli.deployed import logs
from hookgate_cli.deployed.failures import explain_failure
from hookgate_cli.deployed.stack import Stack
from hookgate_cli.project import patterns
from hookgate_cli.tracing import other_ids

PROGRESS_STEP = 1000


@click.command(cls=TakesIds)
@click.argument("ids", metavar="[ID]...", nargs=-1)
@with_selection
@until_option
@click.option("--route", "route_name", metavar="NAME", help="Where to.  [default: the main queue]")
@click.option("--ignore-patterns", is_flag=True, help="Also send what the route does not match.")
@click.option("--dry-run", is_flag=True, help="List what would be sent, and send nothing.")
@click.option("--resume", metavar="REPLAY_ID", help="Finish a replay that stopped.")
@yes
@as_json
@with_stack
def replay(
    ids: tuple[str, ...],
    selection: Selection,
    route_name: str | None,
    ignore_patterns: bool,
    dry_run: bool,
    resume: str | None,
    yes: bool,
    as_json: bool,
    connect: Connect,
) -> None:
    """Queue archived events again, chosen by id or by filters.

    It counts them and asks first. A consumer handles each once more, even one that it has
    handled before. Exits 1 if the route does not match an event that you named, or matches none.
    """
    if resume is not None and not re.fullmatch("[0-9a-f]{32}", resume):
        raise terminal.Unusable("--resume takes the replay id that the stopped replay printed.")
    stack = connect()
    route = _route(stack, route_name) if route_name is not None else None
    accepts = route.matches if route and not ignore_patterns else lambda message: True
    plan = _plan(stack, replace(selection, ids=frozenset(ids)), accepts)
    if route and plan.left_out:
        terminal.warn(
            f"Left out {terminal.count(plan.left_out, 'event')} that the route's patterns "
            f"({' '.join(map(str, route.patterns))}) do not match. "
            "--ignore-patterns sends those too."
        )
    if dry_run and not as_json:
        output.print_rows(output.oldest_first(plan.messages()))

    destination = f"the route {route.name}" if route else "the main queue"
    what = f"{_events(plan)} to {destination} of {stack.label}"
    if not route and stack.routes and plan.total:
        routes = ", ".join(stack.routes)
        terminal.warn(
            f"This reaches only the main queue. For a route ({routes}), add --route NAME."
        )
    replay_id, sent = None, 0
    if plan.total and not dry_run:
        confirm(f"Replay {what}?", yes)
        replay_id = resume or archive.new_replay_id()
        if yes:
            terminal.say(f"Replaying {what}.", screen=terminal.console(stderr=True))
        sent = _send(plan, stack, route, replay_id)

    if as_json:
        counts = {"matched": plan.total, "left_out": plan.left_out, "sent": sent}
        terminal.print_json(
            {"stack": stack.name, "route": route_name, "replay_id": replay_id} | counts
        )
    elif replay_id:
        terminal.say(f"Replayed {terminal.count(sent, 'event')}, with the replay id {replay_id}.")
    else:
        terminal.say(f"Would replay {what}." if plan.total else "There is nothing to replay.")
    if plan.left_out and (ids or not plan.total):
        sys.exit(1)


def _route(stack: Stack, name: str) -> Route:
    deployed = stack.route(name)
    patterns.require_readable(name, deployed.patterns)
    return Route(name, tuple(map(Pattern.parse, deployed.patterns)), deployed.queue_url)


def _plan(
    stack: Stack, selection: Selection, accepts: Callable[[MessageFields], bool]
) -> ReplayPlan:
    source = open_archive(stack, selection)
    with terminal.console(stderr=True).status("Counting"):
        plan = ReplayPlan(source, selection, accepts)
        others = {text: other_ids(stack, text, selection.since) for text in plan.missing_ids}
        if any(others.values()):
            ids = (selection.ids - others.keys()).union(*others.values())
            plan = ReplayPlan(source, replace(selection, ids=ids), accepts)
    for text, ids_in_logs in sorted(others.items()):
        if ids_in_logs <= plan.missing_ids:
            raise not_archived(stack, text, "Nothing was sent. ")
    return plan


def _events(plan: ReplayPlan) -> str:
    """Such as `3 events (2 stripe, 1 shopify)`."""
    parts = ", ".join(f"{count} {name}" for name, count in plan.by_endpoint.most_common())
    return f"{terminal.count(plan.total, 'event')} ({parts})"


def _send(plan: ReplayPlan, stack: Stack, route: Route | None, replay_id: str) -> int:
    marks = {"replay_id": replay_id, "route": route.name if route else None}
    unconfirmed: deque[dict[str, str]] = deque()

    def messages() -> Iterator[MessageFields]:
        for message in plan.messages():
            unconfirmed.append(log_ids(message | marks))
            yield message

    def confirm_one(sent: int) -> None:
        log.add(logs.dispatcher_group(stack), "replay", unconfirmed.popleft())
        show_progress(sent)

    status = terminal.Unusable.exit_code
    try:
        with logs.LogWriter(stack) as log, _progress(plan.total) as show_progress:
            return archive.replay(
                messages(),
                sqs=stack.client("sqs"),
                s3=stack.client("s3"),
                bucket=stack.bucket,
                queue_url=route.queue if route else stack.queue_url,
                route=marks["route"],
                replay_id=replay_id,
                on_progress=confirm_one,
            )
    except ReplayError as error:
        problem = str(error)
    except (BotoCoreError, ClientError) as error:
        problem = f"The replay stopped. {explain_failure(error)}"
    except KeyboardInterrupt:
        problem, status = "The replay was interrupted.", terminal.INTERRUPTED
    raise terminal.Unusable(
        f"{problem} To finish it, run the same command with --resume {replay_id}. "
        "A consumer with an idempotency table then skips what it has already handled.",
        status,
    )


@contextmanager
def _progress(total: int) -> Iterator[Callable[[int], None]]:
    """A bar on a terminal, and elsewhere a line for each thousand events."""
    screen = terminal.console(stderr=True)

    def print_line(sent: int) -> None:
        if sent % PROGRESS_STEP == 0 or sent == total:
            terminal.say(f"Sent {sent} of {total}.", screen=screen)

    if not screen.is_terminal:
        yield print_line
        return
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=screen, transient=True) as bar:
        task = bar.add_task("Replaying", total=total)
        yield lambda sent: bar.update(task, completed=sent)
