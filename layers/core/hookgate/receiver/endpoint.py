"""An endpoint: one URL, function and secret that uses a provider."""

import json
import math
import os
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from hookgate.aws.clients import Clients, CreateClient
from hookgate.aws.deadline import deadline_of
from hookgate.aws.errors import Refusal, describe
from hookgate.aws.logs import Report
from hookgate.aws.startup import on_lambda, stack_name, without_collecting
from hookgate.errors import CodedError, ConfigurationError
from hookgate.providers import resolve
from hookgate.receiver import gateway
from hookgate.receiver.addresses import AllowedAddresses
from hookgate.receiver.configuration import Definition, Environment
from hookgate.receiver.gateway import MAX_BODY
from hookgate.receiver.pipeline import Pipeline
from hookgate.signing import Fetch, GivenSettings
from hookgate.signing.provider import NAME, Provider
from hookgate.signing.replies import Reply
from hookgate.signing.request import Request

QUARANTINE_SECONDS = 5
"""Held back from other calls, so that a request whose send failed still reaches quarantine."""
RETRY_AFTER_SECONDS = 30

OUR_SIDE = (
    "secret_unset",
    "secret_invalid",
    "secret_unavailable",
    "setting_missing",
    "setting_invalid",
    "key_unavailable",
    "confirmation_failed",
    "queue_unavailable",
    "bucket_unavailable",
    "in_flight",
    "token_reused",
    "misconfigured",
    "internal_error",
)
_STATUSES = {
    "undecodable_body": 400,
    "bad_challenge": 400,
    "method_not_allowed": 405,
    "body_too_large": 413,
    "headers_too_large": 413,
    "body_too_complex": 413,
}


class Endpoint:
    """The Lambda handler: `handler = Endpoint("stripe")`. Calling it never raises.

    - `name` is the route, and defaults to the provider's name.
    - `window` replaces the provider's, in seconds.
    - `public_url` is this endpoint's URL as the sender has it, for schemes that sign it.
    - `allow_from` lists the addresses and ranges that may deliver, such as `192.0.2.0/24`.
    - `settings` are the provider's settings, for those that are not in the stored secret.
    - `fetch` replaces the HTTPS client that gets a sender's public keys.
    - `create_client` stands in for a boto3 session's `client`.
    """

    def __init__(
        self,
        provider: str | Provider,
        *,
        name: str | None = None,
        window: float | None = None,
        public_url: str | None = None,
        max_body: int = MAX_BODY,
        allow_from: Iterable[str] | None = None,
        settings: GivenSettings | None = None,
        fetch: Fetch | None = None,
        create_client: CreateClient | None = None,
    ) -> None:
        self.provider = resolve(provider)
        self.name = name or self.provider.name
        self.window = window
        self.public_url = public_url
        self.max_body = max_body
        self.settings = dict(settings or {})
        self.fetch = fetch
        if problem := self._problem():
            raise ConfigurationError(f"Endpoint {self.name!r}: {problem}.")
        try:
            self.allow_from = None if allow_from is None else AllowedAddresses(allow_from)
        except ValueError as error:
            raise ConfigurationError(f"Endpoint {self.name!r}: {error}.") from None
        self._clients = Clients(create_client)
        self._pipeline: Pipeline | None = None
        self._environment: Environment | None = None
        self._stack = stack_name()
        # After a failure here the first request tries again, and reports the cause.
        with suppress(Exception), without_collecting():
            pipeline = self._connect()
            if on_lambda():
                pipeline.warm_up()

    def __call__(self, event: gateway.Event, context: Any = None) -> dict[str, Any]:
        lambda_id = getattr(context, "aws_request_id", None)
        request_id = gateway.request_id(event) or str(lambda_id or os.urandom(8).hex())
        report = Report(
            endpoint=self.name,
            provider=self.provider.name,
            request_id=request_id,
            function_request_id=lambda_id,
            source_ip=gateway.source_ip(event),
        )
        headers = {"X-Request-Id": request_id}
        try:
            with deadline_of(context, QUARANTINE_SECONDS):
                reply = self._connect().receive(self._read(event, report), report)
        except CodedError as error:
            reply = self._refuse(error, report, headers)
        except Exception as error:
            reply = self._refuse(Refusal("internal_error", describe(error)), report, headers)
        report.fields["status"] = reply.status
        report.emit(self._stack)
        headers["X-Hookgate-Outcome"] = report.fields.get("error") or report.fields["outcome"]
        return gateway.response(reply, headers)

    def as_sent(self, request: Request) -> Request:
        """The request with the URL that its sender called, where the gateway hides that."""
        if not self.public_url:
            return request
        query = f"?{request.raw_query}" if request.raw_query else ""
        return request.changed(url=re.split("[?#]", self.public_url)[0] + query)

    @property
    def definition(self) -> Definition:
        return Definition(
            self.name, self.provider, self.window, self.settings, self.fetch, self.allow_from
        )

    def use_fetch(self, fetch: Fetch | None) -> None:
        """Replace `fetch`. This is how the local stack brings in its throwaway keys."""
        self.fetch, self._pipeline = fetch, None

    def allow_any_address(self) -> None:
        """Drop `allow_from`. On the local stack, every request comes from this machine."""
        self.allow_from, self._pipeline = None, None

    def _connect(self) -> Pipeline:
        if self._pipeline is None:
            self._environment = self._environment or Environment.read(os.environ)
            self._pipeline = Pipeline(self.definition, self._environment, self._clients)
        return self._pipeline

    def _read(self, event: gateway.Event, report: Report) -> Request:
        if not isinstance(event, dict):
            raise Refusal("undecodable_body", "this is not a gateway event")
        request = gateway.read_request(event)
        report.fields["bytes"] = len(request.body)
        if len(request.body) > self.max_body:
            raise Refusal("body_too_large", f"the limit is {self.max_body} bytes")
        return self.as_sent(request)

    def _refuse(self, error: CodedError, report: Report, headers: dict[str, str]) -> Reply:
        provider, is_failure = self.provider, error.code in OUR_SIDE
        if is_failure:
            status, outcome = provider.failure_status, "failed"
        else:
            status, outcome = _STATUSES.get(error.code, provider.refusal_status), "refused"
        report.fields |= {"outcome": outcome, "error": error.code, "detail": error.message}
        if error.code != "in_flight":
            report.count(outcome.title())
            if is_failure and status < 500:  # The alarm on the gateway's 5xx cannot see it.
                report.count("FailedWithout5xx")
        if is_failure:
            headers["Retry-After"] = str(RETRY_AFTER_SECONDS)
        elif status == 405:
            headers["Allow"] = ", ".join(self.provider.routes)
        if self.provider.empty_refusals:
            return Reply(status=status)
        body = {"error": error.code, "request_id": report.fields["request_id"]}
        return Reply(json.dumps(body), "application/json", status)

    def _problem(self) -> str | None:
        if not NAME.fullmatch(self.name):
            return "a name is lower-case letters, digits and hyphens"
        if self.window is not None:
            if not (isinstance(self.window, int | float) and 0 < self.window < math.inf):
                return "window must be a positive number of seconds"
            if not self.provider.has_time:
                return f"{self.provider.name} signs no time, so a window would protect nothing"
        if self.public_url and not self.public_url.startswith(("https://", "http://")):
            return "public_url must be the whole URL, beginning https://"
        if not 0 < self.max_body <= MAX_BODY:
            return f"max_body must be between 1 and {MAX_BODY} bytes"
        declared = {setting.name: setting for setting in self.provider.settings}
        for name, value in self.settings.items():
            if name not in declared:
                known = ", ".join(declared) or "none"
                return f"{self.provider.name} has no setting {name!r}; it has {known}"
            if problem := declared[name].problem(value):
                return problem
        return None
