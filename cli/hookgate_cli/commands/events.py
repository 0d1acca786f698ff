"""`events list` and `events show`."""

import sys
from contextlib import closing
from dataclasses import replace
from itertools import islice

import click

from hookgate.archive import Archive, Selection
from hookgate.messages import MessageFields, event_from_fields
from hookgate_cli import terminal
from hookgate_cli.archive import output
from hookgate_cli.archive.access import not_archived, open_archive
from hookgate_cli.archive.filters import until_option, with_selection
from hookgate_cli.commands.options import Connect, TakesIds, as_json, with_stack
from hookgate_cli.tracing import other_ids

USUAL_LIMIT = 50


@click.group()
def events() -> None:
    """See the events in the archive."""


@events.command("list")
@with_selection
@until_option
@click.option(
    "--limit", type=click.IntRange(1, sys.maxsize), metavar="N", help="Only the newest N."
)
@click.option("--all", "everything", is_flag=True, help="Every event that matches.")
@as_json
@with_stack
def list_events(
    selection: Selection, limit: int | None, everything: bool, as_json: bool, connect: Connect
) -> None:
    """List archived events, oldest first.

    Shows the newest 50, or with --since, --json or --all every event that matches.
    """
    archive = open_archive(connect(), selection)
    limited_for_the_screen = not (limit or everything or as_json or selection.since)
    limit = USUAL_LIMIT if limited_for_the_screen else limit
    with closing(archive.messages(selection, newest_first=bool(limit))) as found:
        newest = reversed(list(map(output.summary, islice(found, limit)))) if limit else None
        listed = output.oldest_first(newest or found)
        if as_json:
            return output.print_json_list(listed)
        count = output.print_rows(listed)
    if not count:
        terminal.say("No archived event matches.")
    elif limited_for_the_screen and count == limit:
        terminal.warn(f"These are the newest {limit}. For more, add --since, --limit or --all.")
    return None


@events.command(cls=TakesIds)
@click.argument("event_id", metavar="ID")
@with_selection
@until_option
@click.option("--body", "only_body", is_flag=True, help="Only the body; exact, in a file or pipe.")
@as_json
@with_stack
def show(
    event_id: str, selection: Selection, only_body: bool, as_json: bool, connect: Connect
) -> None:
    """Show one event, by hookgate's id, the sender's own or the request's.

    The archive is searched from the newest event backwards. --since and --until shorten that.
    """
    if only_body and as_json:
        raise terminal.Unusable("Use either --body or --json.")
    stack = connect()
    archive = open_archive(stack, selection)
    message = _newest(archive, selection, {event_id})
    if message is None and (others := other_ids(stack, event_id, selection.since)):
        message = _newest(archive, selection, others)
    if message is None:
        raise not_archived(stack, event_id)
    if as_json:
        terminal.print_json(message)
    elif not only_body:
        output.print_event(message)
    elif sys.stdout.isatty():
        output.print_body(event_from_fields(message).body)
    else:
        click.echo(event_from_fields(message).body, nl=False)


def _newest(archive: Archive, selection: Selection, ids: set[str]) -> MessageFields | None:
    selection = replace(selection, ids=frozenset(ids))
    with closing(archive.messages(selection, newest_first=True)) as found:
        return next(found, None)
