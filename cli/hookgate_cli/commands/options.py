"""Options and questions that several commands share."""

import re
from collections.abc import Callable, Sequence
from functools import partial, wraps
from typing import Any

import click

from hookgate_cli.deployed.discovery import open_stack
from hookgate_cli.deployed.stack import Stack, Target
from hookgate_cli.terminal import Unusable, plain, warn

Connect = Callable[[], Stack]

as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
yes = click.option("--yes", "-y", is_flag=True, help="Do not ask first.")

_ID_WITH_A_DASH = re.compile(r"-[^-].+|--[\w-]{13}=")
"""No option is written in either way. The second is a request id that begins with two dashes."""


class TakesIds(click.Command):
    """A command whose arguments are ids, which may begin with a dash: `-wFE7heMM5Zak1c=`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if "--" in args:
            return super().parse_args(ctx, args)
        with_a_value = {
            name
            for param in self.params
            if isinstance(param, click.Option) and not param.is_flag
            for name in param.opts
        }
        ids, others = [], []
        for before, arg in zip(["", *args], args, strict=False):
            if _ID_WITH_A_DASH.fullmatch(arg) and before not in with_a_value:
                ids.append(arg)
            else:
                others.append(arg)
        return super().parse_args(ctx, [*others, "--", *ids] if ids else args)


def with_stack(command: Callable[..., None]) -> Callable[..., None]:
    """Add the options that select a stack, and pass the command a `connect` function."""

    @click.option("--stack", help="Stack name.  [default: from samconfig.toml]")
    @click.option("--profile", help="AWS profile.  [default: from samconfig.toml]")
    @click.option("--region", help="AWS region.  [default: from samconfig.toml]")
    @click.option("--config-env", help="Environment in samconfig.toml.  [default: default]")
    @wraps(command)
    def wrapper(**options: Any) -> None:
        target = Target(*(options.pop(name) for name in Target._fields))
        command(connect=partial(open_stack, target), **options)

    return wrapper


def confirm(question: str, yes: bool) -> None:
    """Return only if the user agrees, or has agreed beforehand with --yes."""
    try:
        agreed = yes or click.confirm(plain(question), err=True)
    except click.Abort as abort:
        if isinstance(abort.__context__, KeyboardInterrupt):
            raise
        click.echo(err=True)
        raise Unusable("Nothing was changed. To go ahead without being asked, add --yes.") from None
    if not agreed:
        warn("Nothing was changed.")
        raise click.exceptions.Exit(Unusable.exit_code)


def confirm_dropping(edits: list[str], files: Sequence[str] = (), *, yes: bool) -> None:
    """Name the user's own work that a removal would take with it, and ask."""
    for title, names in (
        ("You added or changed these in template.yaml:", edits),
        ("You wrote or edited these files. With --keep-files they stay:", files),
    ):
        if names:
            warn(title)
        for name in names:
            warn(f"  {name}")
    if edits or files:
        confirm("Delete them?", yes)
