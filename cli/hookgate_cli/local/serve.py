"""Run a project until it is interrupted: the gateway in the background, the worker here."""

import os
import queue
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from hookgate.receiver import Endpoint
from hookgate.signing import NAME
from hookgate_cli import terminal
from hookgate_cli.checks import check_project
from hookgate_cli.local import secrets
from hookgate_cli.local.consumer import LocalConsumer
from hookgate_cli.local.forwarding import (
    SECRET_VARIABLE,
    LocalForwarder,
    LocalSigner,
    made_up_secret,
)
from hookgate_cli.local.paths import Paths
from hookgate_cli.local.server import serving
from hookgate_cli.local.stack import LocalStack, mocked_aws
from hookgate_cli.local.worker import Choice, QueueOf, Say, Worker
from hookgate_cli.project import layout
from hookgate_cli.project.contents import ProjectRoute, routes_read

IDLE_SECONDS = 0.25
"""How often an idle server looks for edited consumers and for retries that are due."""


def serve_project(
    root: Path, port: int, consumers: Sequence[str], forwards: Sequence[str], show_bodies: bool
) -> None:
    names, routes = layout.endpoint_names(root), layout.project_routes(root)
    if not names:
        raise terminal.Unusable("The project has no endpoints. Run `hookgate add PROVIDER`.")
    known = [*names, *(route.name for route in routes)]
    files, urls = _choices("--consumer", consumers, known), _choices("--forward", forwards, known)
    # Read first, since `mocked_aws` hides these.
    secret = os.environ.get("HOOKGATE_SECRET")
    signer = LocalSigner(os.environ.get(SECRET_VARIABLE) if urls else None)
    screen = terminal.console()

    def say(line: str, style: str = "") -> None:
        terminal.say(line, style, screen=screen)

    with mocked_aws():
        stack = LocalStack(root, names, routes=routes)
        for finding in check_project(root) if (root / "template.yaml").is_file() else ():
            say(*finding.line)
        paths = Paths(stack.handlers, layout.endpoint_paths(root))
        shown = _store_secrets(stack, secret)
        worker = Worker(
            [_bind(root, name, LocalConsumer(Path(file)), say) for name, file in files],
            [(name, LocalForwarder(url, stack.handlers, signer)) for name, url in urls],
            say,
            show_bodies=show_bodies,
        )
        answers: queue.Queue[dict[str, Any]] = queue.Queue()
        with serving(stack, port, answers.put, paths) as base_url:
            rows = [[base_url + paths.path_of(name), shown[name]] for name in names]
            terminal.table(["URL", "Secret"], rows, screen)
            if routes:
                terminal.table(["Route", "Patterns", ""], [_route_row(r) for r in routes], screen)
            if urls and not signer.given:
                say(f"{SECRET_VARIABLE} is not set, so your app must verify with these:")
                terminal.table(
                    ["Endpoint", "Secret"], _forwarding_secrets(stack.handlers, urls), screen
                )
            say(f"Try: hookgate send {names[0]} {rows[0][0]}")
            while True:
                answer = _next(answers)
                worker.catch_up()
                if answer:
                    say(*_answer_line(answer))
                    worker.take(stack.drain())


def _choices(
    option: str, values: Sequence[str], known: Collection[str]
) -> list[tuple[str | None, str]]:
    """Split each `NAME=VALUE`. A URL with `=` in its query has no name."""
    choices: list[tuple[str | None, str]] = []
    for text in values:
        name, equals, value = text.partition("=")
        if not (equals and NAME.fullmatch(name.lower())):
            choices.append((None, text))
        elif name in known:
            choices.append((name, value))
        else:
            raise terminal.Unusable(
                f"{option}: the project has no endpoint or route {name!r}. "
                f"It has {', '.join(known)}."
            )
    return choices


def _bind(root: Path, name: str | None, consumer: LocalConsumer, say: Say) -> Choice[LocalConsumer]:
    """A consumer that the template knows gets its own queue's events, as it will in AWS."""
    if name is not None or not (root / "template.yaml").is_file():
        return name, consumer
    for folder, route in routes_read(layout.read_template(root)).items():
        if consumer.path.resolve().parent == (root / "functions" / folder).resolve():
            say(f"{consumer.path} reads {f'the route {route}' if route else 'the main queue'}.", "")
            return QueueOf(route), consumer
    return None, consumer


def _store_secrets(stack: LocalStack, given: str | None) -> dict[str, str]:
    """Return how each endpoint's secret may be described."""
    shown = {}
    for name, handler in stack.handlers.items():
        stored, shown[name] = secrets.prepare(handler, given)
        stack.set_secret(name, stored)
    return shown


def _route_row(route: ProjectRoute) -> list[str]:
    """A laptop never posts to the URL in the template, which is the production app's."""
    hint = f"forwards only with --forward {route.name}=URL" if route.forward_url else ""
    return [route.name, " ".join(route.patterns), hint]


def _forwarding_secrets(
    endpoints: Mapping[str, Endpoint], urls: Sequence[tuple[str | None, str]]
) -> list[list[str]]:
    named = {name for name, _ in urls}
    wanted = [name for name in endpoints if name in named or not named <= endpoints.keys()]
    return [[name, made_up_secret(endpoints[name].provider)] for name in wanted]


def _next(answers: queue.Queue[dict[str, Any]]) -> dict[str, Any] | None:
    with suppress(queue.Empty):
        return answers.get(timeout=IDLE_SECONDS)
    return None


def _answer_line(log: dict[str, Any]) -> tuple[str, str]:
    status = log.get("status", 0)
    parts = [log.get("error") or log.get("outcome"), log.get("detail"), *log.get("warnings", ())]
    line = f"{status} {log['path']} " + ": ".join(filter(None, parts))
    return line, "green" if status < 300 else "red"
