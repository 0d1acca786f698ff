"""A deployed stack: where its parts are, and how to write a command that reaches it."""

import difflib
import re
import shlex
import threading
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from botocore.config import Config

from hookgate_cli.terminal import Unusable

CLIENT_CONFIG = Config(connect_timeout=5, read_timeout=30, retries={"mode": "standard"})
_making_clients = threading.Lock()
"""A client is safe across threads, but the session that makes it is not."""
_SETTINGS = {
    "DeduplicationHours": "HOOKGATE_DEDUP_HOURS",
    "SecretGraceHours": "HOOKGATE_GRACE_HOURS",
    "QuarantineDays": "HOOKGATE_QUARANTINE_DAYS",
}


class Target(NamedTuple):
    """The options that select a stack."""

    stack: str | None = None
    region: str | None = None
    profile: str | None = None
    config_env: str | None = None

    def flags(self, stack_flag: str = "--stack") -> list[str]:
        names = (stack_flag, "--region", "--profile", "--config-env")
        pairs = zip(names, self, strict=True)
        return [f"{flag} {shlex.quote(value)}" for flag, value in pairs if value]


class DeployedEndpoint(NamedTuple):
    name: str
    url: str
    secret_id: str


class DeployedRoute(NamedTuple):
    """A route. Only one that forwards has a URL and a secret."""

    name: str
    patterns: tuple[str, ...]
    queue_url: str
    dead_letter_url: str
    forward_url: str | None = None
    secret_id: str | None = None


@dataclass
class Stack:
    name: str
    session: Any
    queue_url: str
    dead_letter_url: str
    bucket: str
    table: str | None
    parameters: dict[str, str]
    endpoints: dict[str, DeployedEndpoint]
    routes: dict[str, DeployedRoute] = field(default_factory=dict)
    inbox_url: str | None = None
    inbox_dead_letter_url: str | None = None
    alarm_topic: str | None = None
    target: Target = field(default_factory=Target)
    has_environment: bool = True
    """False if samconfig.toml deploys other stacks, but not this one."""
    _clients: dict[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        """How a message names this stack."""
        return f"the stack {self.name} in {self.session.region_name}"

    @property
    def archive_days(self) -> int:
        return int(float(self.parameters.get("ArchiveDays", 0)))

    @property
    def uses_inbox(self) -> bool:
        """Whether the endpoints hand their events to the dispatcher."""
        return bool(self.inbox_url and (self.routes or self.archive_days))

    def command(self, arguments: str) -> str:
        """A command to suggest. It reaches this stack whatever the defaults are."""
        return " ".join(["hookgate", arguments, *self.target.flags()])

    def sam_command(self, arguments: str) -> str:
        """It never lends this stack the parameters of another environment."""
        if not self.has_environment:
            return f"sam {arguments} --config-env ENVIRONMENT_OF_{self.name}"
        return " ".join(["sam", arguments, *self.target.flags("--stack-name")])

    def deploy_command(self) -> str:
        environment = Target(config_env=self.target.config_env).flags()
        return f"{' '.join(['sam build', *environment])} && {self.sam_command('deploy')}"

    def client(self, service: str, config: object = None) -> Any:
        """With an operator's patience, in place of the tight `config` that a function uses."""
        with _making_clients:
            if service not in self._clients:
                self._clients[service] = self.session.client(service, config=CLIENT_CONFIG)
            return self._clients[service]

    def endpoint(self, name: str) -> DeployedEndpoint:
        if name not in self.endpoints:
            raise self._lacks("endpoint", name, self.endpoints)
        return self.endpoints[name]

    def route(self, name: str) -> DeployedRoute:
        if name not in self.routes:
            raise self._lacks("route", name, self.routes)
        return self.routes[name]

    def secret_id(self, name: str) -> str:
        """The secret of an endpoint, or of a route that forwards. `add` keeps their names apart."""
        if name in self.endpoints:
            return self.endpoints[name].secret_id
        if name not in self.routes:
            raise self._lacks("endpoint or route", name, [*self.endpoints, *self.routes])
        if secret_id := self.routes[name].secret_id:
            return secret_id
        raise Unusable(f"The route {name} does not forward, so it has no secret.")

    def environment(self, endpoint: str) -> dict[str, str]:
        """What the template gives this endpoint's function."""
        return {
            "HOOKGATE_STACK": self.name,
            "HOOKGATE_SECRET_ID": self.endpoint(endpoint).secret_id,
            "HOOKGATE_QUEUE_URL": str(self.inbox_url) if self.uses_inbox else self.queue_url,
            "HOOKGATE_BUCKET": self.bucket,
            "HOOKGATE_TABLE": self.table or "",
        } | {_SETTINGS[key]: value for key, value in self.parameters.items() if key in _SETTINGS}

    def _lacks(self, kind: str, name: str, known: Iterable[str]) -> Unusable:
        close = difflib.get_close_matches(name, known, n=1)
        hint = f"Did you mean {close[0]!r}?" if close else "If it is new, deploy it first."
        # A secret that was typed in the name's place must not be repeated.
        shown = repr(name) if close or re.fullmatch("[a-z-]{1,20}[0-9]?", name) else "of that name"
        return Unusable(f"The stack {self.name} has no {kind} {shown}. {hint}")
