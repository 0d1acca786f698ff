"""Add and remove consumers: functions in the project's own stack that handle events."""

import json
from pathlib import Path

from hookgate import HookgateError, Provider
from hookgate.messages import Pattern
from hookgate.testing import make_event
from hookgate_cli.project import blocks, contents, layer, layout, routes
from hookgate_cli.project.changes import MayDelete, delete_files
from hookgate_cli.project.edit import Edit
from hookgate_cli.project.names import check_name
from hookgate_cli.project.patterns import matched_endpoints, require_readable
from hookgate_cli.project.record import part_file
from hookgate_cli.terminal import Unusable


def add(root: Path, name: str, route: str | None) -> list[str]:
    """The consumer reads a route's queue, or else the main one. Returns the files written."""
    check_name(name, "a consumer")
    layer.require_module(root, "consumer/router.py", "a consumer with a Router")
    edit = Edit(root)
    patterns = _check_route(edit, route) if route else ("*",)
    queue = contents.queue_of(route)
    if not route:
        edit.require(("Queue", "ConsumerPolicy"), "a consumer")
    if readers := [each.key for each in contents.readers(edit.template) if each.queue == queue]:
        raise Unusable(
            f"{readers[0]} reads that queue already, and two consumers would each get only some "
            "of its events. Give this one a route of its own: run `hookgate route add`, then "
            "add the consumer with --route."
        )
    if (root / "functions" / name).exists():
        raise Unusable(f"functions/{name} exists already. Give the consumer another name.")
    written = _sources(root, name, route, patterns)
    for path, source in written.items():
        edit.create(path, source.encode())
    block = blocks.consumer(name, route)
    edit.add_block(part_file("consumer", name), block, "Give the consumer another name.")
    edit.save()
    return list(written)


def remove(root: Path, name: str, may_delete: MayDelete) -> list[str]:
    """Returns the paths that were kept."""
    edit = Edit(root)
    known = contents.consumers(edit.template)
    if name not in known:
        listed = ", ".join(known) or "none"
        raise Unusable(f"template.yaml has no consumer {name!r}. The consumers are: {listed}.")
    edit.remove_block(part_file("consumer", name), blocks.consumer(name, known[name]))
    kept = delete_files(edit, paths_of(name), {}, may_delete)
    edit.save()
    return kept


def paths_of(name: str) -> list[str]:
    return [f"functions/{name}", _test_file(name)]


def _check_route(edit: Edit, name: str) -> tuple[str, ...]:
    route = routes.find(edit.template, name)
    if route.forward_url:
        raise Unusable(f"The route {name} forwards its events, so it cannot have a consumer too.")
    require_readable(name, route.patterns)
    return route.patterns


def _widest(patterns: tuple[str, ...]) -> Pattern:
    """A pattern for the first handler, which must take every event that reaches the queue."""
    return Pattern.parse(patterns[0] if len(patterns) == 1 else "*")


def _test_file(name: str) -> str:
    return f"tests/test_{name.replace('-', '_')}.py"


def _sources(root: Path, name: str, route: str | None, patterns: tuple[str, ...]) -> dict[str, str]:
    pattern = _widest(patterns)
    endpoints = matched_endpoints(patterns, layout.endpoint_names(root))
    if not endpoints:
        raise Unusable("No endpoint would send it events. Run `hookgate add PROVIDER` first.")
    endpoint = endpoints[0]
    provider = layout.load_endpoint(root, endpoint).provider
    event_type = _example_type(provider, endpoint, pattern)
    arguments = f'"{endpoint}", {{"id": "evt_1"}}'
    if event_type:
        arguments += f", type={json.dumps(event_type)}"
    app = blocks.fill(
        "consumer.py.txt",
        queue=f"the route {route}" if route else "the main queue",
        endpoint=json.dumps(pattern.endpoint),
        type=json.dumps(pattern.type if event_type else "*"),
    )
    test = blocks.fill("consumer-test.py.txt", name=name, arguments=arguments)
    return {f"functions/{name}/app.py": app, _test_file(name): test}


def _example_type(provider: Provider, endpoint: str, pattern: Pattern) -> str | None:
    """A type that the pattern matches, if it asks for one and a test event can carry it."""
    if pattern.type == "*":
        return None
    example = pattern.type.replace("*", "example")
    try:
        make_event(endpoint, {"id": "evt_1"}, type=example, provider=provider)
    except HookgateError:
        return None
    return example
