"""Each alarm, for an outage and for one passing failure, with the real handlers."""

import time
from functools import cache

import pytest
from cfnlint.decode import cfn_yaml

from hookgate.consumer import consume
from hookgate.forwarding import Target, posting
from hookgate.messages.received import Received, publish_stuck
from hookgate.routing import Dispatcher, DispatchSettings
from tests.infrastructure.cloudwatch import STACK, Metrics, Run
from tests.infrastructure.stack_template import of_type
from tests.routing.fakes import BUCKET, FakeAws, message, queue_url


@cache
def load(path):
    return cfn_yaml.load(str(path))


class Reader:
    """One of the stack's functions, which fails for as long as `is_down`."""

    def __init__(self, kind, template, clock, monkeypatch):
        self.is_down, self.fake = True, FakeAws()
        function, queue = {
            "forwarder": ("AppRouteForwarder", "AppRouteQueue"),
            "dispatcher": ("Dispatcher", "Inbox"),
            "consumer": ("InvoicesConsumer", "BillingRouteQueue"),
        }[kind.split()[-1]]
        self.run = Run(template, self.fake, clock, function, queue)
        self.handler = getattr(self, f"_{kind.replace(' ', '_')}")()
        monkeypatch.setattr(posting, "exchange", self._answer)

    def send(self, name="evt-1"):
        self.fake.put(self.run.queue, message(name))

    def _answer(self, *request, **options):
        return 503 if self.is_down else 200, {"Retry-After": None}, b""

    def _fail_if_down(self, *_):
        if self.is_down:
            raise ConnectionError

    def _forwarder(self, secret="s"):
        return self.fake.forwarder(Target.parse("https://app.example.com"), secret, "AppRouteQueue")

    def _secretless_forwarder(self):
        return self._forwarder(secret=None)

    def _dispatcher(self):
        self.fake.refuses = lambda queue, text: queue == "main" and self.is_down
        urls = {"inbox_url": queue_url("Inbox"), "main_queue_url": queue_url("main")}
        return Dispatcher(DispatchSettings(bucket=BUCKET, **urls), create_client=self.fake.client)

    def _consumer(self):
        return consume(self._fail_if_down)

    def _crashing_forwarder(self):
        return lambda *_: self._fail_if_down() or {"batchItemFailures": []}

    _crashing_dispatcher = _crashing_forwarder


ALARM_OF = {
    "forwarder": "AppRouteStuckAlarm",
    "secretless forwarder": "AppRouteStuckAlarm",
    "crashing forwarder": "AppRouteErrorAlarm",
    "dispatcher": "DispatcherStuckAlarm",
    "crashing dispatcher": "DispatcherErrorAlarm",
    "consumer": "InvoicesConsumerErrorAlarm",
}


@pytest.fixture
def reader(full, clock, monkeypatch):
    monkeypatch.delenv("HOOKGATE_STACK", raising=False)
    return lambda kind: Reader(kind, load(full), clock, monkeypatch)


@pytest.mark.parametrize("kind", ALARM_OF)
def test_an_outage_with_a_single_event_rings_within_15_minutes_and_keeps_ringing(reader, kind):
    failing = reader(kind)
    failing.send()
    ringing = failing.run.go(failing.handler, minutes=50)
    minutes = ringing.pop(ALARM_OF[kind])
    assert minutes[0] <= 15 and minutes == list(range(minutes[0], minutes[-1] + 1))
    # A consumer's event has become a dead letter by then, whose alarm takes over.
    rest = ringing.pop("BillingRouteDeadLetterAlarm") if kind == "consumer" else minutes
    assert rest[0] <= minutes[-1] and rest[-1] == 50
    assert not ringing


@pytest.mark.parametrize("kind", [kind for kind in ALARM_OF if "secretless" not in kind])
@pytest.mark.parametrize("is_busy", [False, True])
def test_a_passing_failure_rings_nothing(reader, kind, is_busy):
    flaky = reader(kind)

    def each_minute(minute):
        flaky.is_down = minute < 1
        if minute < (12 if is_busy else 1):
            flaky.send(f"evt-{minute}")

    assert flaky.run.go(flaky.handler, 25, each_minute) == {}
    assert not flaky.fake.queues[flaky.run.queue]


@pytest.mark.parametrize(
    ("attempt", "seconds", "is_stuck"), [(6, 60, True), (2, 600, True), (5, 300, False)]
)
def test_many_quick_attempts_or_a_few_slow_ones_count_as_stuck(capsys, attempt, seconds, is_stuck):
    """An app's Retry-After makes the attempts few."""
    attributes = {
        "ApproximateReceiveCount": attempt,
        "ApproximateFirstReceiveTimestamp": int((time.time() - seconds) * 1000),
    }
    failed = Received({"messageId": "1", "attributes": attributes})
    publish_stuck(STACK, queue_url("Inbox"), [failed])
    assert ('"Stuck"' in capsys.readouterr().out) == is_stuck


def alarms(full):
    found = of_type("AWS::CloudWatch::Alarm", load(full))
    return {name: alarm["Properties"] for name, alarm in found.items()}


# The alarms that count: a metric, a value in trouble, and a value that must not ring.
SERVICE, AGE = {"service": STACK}, "ApproximateAgeOfOldestMessage"
COUNTING = {
    "ServerErrorAlarm": ("AWS/ApiGateway", "5xx", {"ApiId": "Api"}, 1, 0),
    "ThrottlingAlarm": ("hookgate", f"Throttled-{STACK}", {}, 1, 0),
    "FailureAlarm": ("hookgate", "FailedWithout5xx", SERVICE, 1, 0),
    "RefusalAlarm": ("hookgate", "Refused", SERVICE, 10, 1),
    "QueueAgeAlarm": ("AWS/SQS", AGE, {"QueueName": "Queue"}, 3600, 360),
    "InboxAgeAlarm": ("AWS/SQS", AGE, {"QueueName": "Inbox"}, 900, 420),
    "AppRouteAgeAlarm": ("AWS/SQS", AGE, {"QueueName": "AppRouteQueue"}, 3600, 360),
} | {
    f"{prefix}DeadLetterAlarm": (
        *("AWS/SQS", "ApproximateNumberOfMessagesVisible"),
        *({"QueueName": f"{prefix}DeadLetterQueue"}, 1, 0),
    )
    for prefix in ("", "Inbox", "AppRoute")
}


@pytest.mark.parametrize("name", COUNTING)
def test_an_alarm_that_counts(full, name):
    namespace, metric, dimensions, trouble, harmless = COUNTING[name]
    for value, rings in ((trouble, True), (harmless, False)):
        metrics = Metrics()
        metrics.put(namespace, metric, value, at=0, **dimensions)
        assert metrics.is_ringing(alarms(full)[name], now=60) == rings


@pytest.mark.parametrize(("endpoint", "hours"), [("stripe", 6), ("meta", 48)])
def test_silence_rings_after_its_hours(full, endpoint, hours):
    prefix, metrics = endpoint.title(), Metrics()
    counter = load(full)["Resources"][f"{prefix}QueuedFilter"]["Properties"]
    alarm = alarms(full)[f"{prefix}SilenceAlarm"]
    assert counter["MetricTransformations"][0]["MetricName"] == alarm["MetricName"]
    assert counter["FilterPattern"] == '{ $.outcome = "queued" }'
    metrics.put("hookgate", f"Queued-{STACK}/{endpoint}", 1, at=0)
    assert not metrics.is_ringing(alarm, now=hours * 3600 - 60)
    assert metrics.is_ringing(alarm, now=hours * 3600 * 1.1)


def test_every_kind_of_alarm_is_tested_here(full):
    def kind(name):
        return name.replace("Billing", "App").replace("Rest", "Invoices")

    tested = {*ALARM_OF.values(), *COUNTING, "StripeSilenceAlarm", "MetaSilenceAlarm"}
    assert set(map(kind, alarms(full))) == tested
