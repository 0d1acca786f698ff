"""`trace`."""

import sys

import click

from hookgate_cli import terminal
from hookgate_cli.commands.options import Connect, TakesIds, as_json, with_stack
from hookgate_cli.times import parse_period
from hookgate_cli.tracing import Period, print_trace, trace_event


@click.command(cls=TakesIds)
@click.argument("given", metavar="ID")
@click.option("--since", metavar="TIME", help="Such as 2h, 09:00 or 2026-03-14.  [default: 3d]")
@click.option("--until", metavar="TIME", help="Where the search ends.  [default: now]")
@as_json
@with_stack
def trace(
    given: str, since: str | None, until: str | None, as_json: bool, connect: Connect
) -> None:
    """Say what became of an event, and where it is now.

    ID is the sender's id, hookgate's id whole or short, or a request id. It reads the logs, so
    it works with the archive off. Exits 1 if nothing is found.
    """
    if not given.strip():
        raise terminal.Unusable("The id is empty.")
    period, stack = Period.of(*parse_period(since, until)), connect()
    screen = terminal.console(stderr=True)
    terminal.say(f"Searching the logs of {stack.label}, {period}.", screen=screen)
    with screen.status("Searching") as spinner:
        found = trace_event(
            stack, given, period, lambda group: spinner.update(f"Searching {group}")
        )
    if as_json:
        terminal.print_json(found.as_json())
    else:
        print_trace(found)
        if not found.found:
            terminal.say(f"Nothing was found for {given!r}, {period}.")
            terminal.say(f"For an id inside an event: {stack.command('events list --grep TEXT')}")
    sys.exit(0 if found.found else 1)
