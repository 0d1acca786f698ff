"""`route add`, `route list` and `route remove`."""

from functools import partial
from pathlib import Path

import click

from hookgate.forwarding import Target, forwarding_scheme
from hookgate_cli import terminal
from hookgate_cli.commands.options import as_json, confirm_dropping, yes
from hookgate_cli.commands.project import DEPLOY, say_steps
from hookgate_cli.project import contents, layout, routes
from hookgate_cli.project.names import logical_id
from hookgate_cli.project.patterns import matched_endpoints


@click.group()
def route() -> None:
    """Send some events to a queue of their own, or to an app."""


@route.command()
@click.argument("name")
@click.option(
    "--on",
    "patterns",
    metavar="ENDPOINT[:TYPE]",
    multiple=True,
    required=True,
    help="The events to take. * is a wildcard. Repeat it for more.",
)
@click.option("--to", "url", metavar="URL", help="Post each event to this https URL.")
def add(name: str, patterns: tuple[str, ...], url: str | None) -> None:
    """Add a route to template.yaml: a queue, a dead-letter queue, a policy and alarms.

    An event goes to every route that matches it, and to the main queue if none does.

    \b
    hookgate route add billing --on 'stripe:invoice.*' --on shopify
    hookgate route add app --on stripe --to https://app.example.com/hooks
    """
    root = layout.require_root()
    if url is not None:
        Target.parse(url)
    routes.add(root, name, patterns, url)
    terminal.say(f"Added the route {name} to template.yaml.")
    terminal.say("Once it is deployed, the events that it matches skip the main queue.")
    for consumer, reads in contents.routes_read(layout.read_template(root)).items():
        if reads is None:
            terminal.warn(
                f"The consumer {consumer} reads the main queue, so it will no longer get them. "
                "If it needs them too, give it a route of its own."
            )
    if url:
        terminal.say(f"The parameter {logical_id(name)}RouteUrl gives a stack another URL.")
        say_steps(
            [DEPLOY, f"hookgate secret set {name}   (the secret that your app verifies with)"]
        )
        _say_other_schemes(root, patterns)
    else:
        say_steps([f"hookgate add --consumer NAME --route {name}   (or use your own)", DEPLOY])


def _say_other_schemes(root: Path, patterns: tuple[str, ...]) -> None:
    """Name the endpoints whose events the app cannot verify with the sender's own SDK."""
    for name in matched_endpoints(patterns, layout.endpoint_names(root)):
        provider = layout.load_endpoint(root, name).provider
        if forwarding_scheme(provider).name != provider.name:
            terminal.warn(
                f"Only {provider.name} itself can sign in its scheme, so the events of {name} are "
                "signed as Standard Webhooks. Their secret has the form whsec_<base64>."
            )


@route.command("list")
@as_json
def list_routes(as_json: bool) -> None:
    """List the routes in template.yaml. `hookgate status` shows the deployed ones."""
    found = layout.project_routes(layout.require_root())
    if as_json:
        terminal.print_json([each._asdict() for each in found])
    elif found:
        rows = [[r.name, contents.join_patterns(r.patterns), r.forward_url or "-"] for r in found]
        terminal.table(["Route", "Patterns", "Forwards to"], rows)
    else:
        terminal.say("There are no routes, so every event goes to the main queue.")


@route.command()
@click.argument("name")
@yes
def remove(name: str, yes: bool) -> None:
    """Remove a route from template.yaml. Its queues and their events stay in AWS."""
    removed = routes.remove(layout.require_root(), name, partial(confirm_dropping, yes=yes))
    terminal.say(f"Removed the route {name} from template.yaml.")
    terminal.say(
        "After the next `sam deploy`, events that no other route takes go to the main queue."
    )
    extra = "its secret" if removed.forward_url else "its policy"
    terminal.warn(
        f"Its queue, its dead-letter queue and {extra} stay in AWS until you delete them. "
        "If events are left in those queues, `hookgate status` says so, and "
        "`hookgate redrive --removed-routes` moves them to the main queue."
    )
