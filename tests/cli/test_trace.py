"""`trace`, on what the real handlers logged."""

import json
import re
import time
from datetime import UTC, datetime, timedelta

import pytest

from hookgate.consumer import Router
from hookgate_cli.deployed import logs
from tests.cli.incident import Incident, fail
from tests.cli.stacks import answering
from tests.support import failure


def trace(run, *arguments, status=0):
    return json.loads(run("trace", "--json", *arguments, status=status).stdout)


def steps(found):
    return [step["step"] for step in found["steps"]]


def states(found):
    return [place["state"] for place in found["now"]]


def test_four_events_are_told_apart(run, incident, app):
    incident.deliver("evt_handled")
    incident.consume()
    incident.deliver("evt_dead")
    incident.consume(fail)
    incident.dead_letter()
    app.answer = lambda request: 422
    incident.deliver("evt_refused_by_app", "order.paid")
    incident.forward()
    record = incident.deliver("evt_wrong_secret", secret="whsec_wrong")["quarantine_id"]

    expected = {
        "evt_handled": ("done", "handled by the consumer of the route billing", "nothing"),
        "evt_dead": ("dead-lettered", "attempt 1: it raised KeyError", "redrive billing --stack"),
        "evt_refused_by_app": ("retrying", "attempt 1: the app answered 422", "hookgate status"),
        "evt_wrong_secret": ("quarantined", "only claims the id", f"quarantine explain {record}"),
    }
    for event_id, (state, told, command) in expected.items():
        assert states(trace(run, event_id)) == [state]
        output = run("trace", event_id).stdout
        assert told in " ".join(output.split()) and command in output.splitlines()[-1]
    assert steps(trace(run, "evt_handled")) == ["received", "archived", "routed", "handled"]


def test_every_id_gives_the_same_timeline_with_the_archive_off(run, aws, app):
    incident = Incident(app, archive_days=0)
    first, second = incident.deliver("evt_00000001"), incident.deliver("evt_00000001")
    incident.consume()
    ids = ("evt_00000001", first["id"], first["id"][:12], first["request_id"], second["request_id"])
    for each in ids:
        found = trace(run, each, "--stack=local")
        assert steps(found) == ["received", "routed", "duplicate", "handled"], each
        assert found["not_seen"] == []


def test_a_recovery_and_a_replay_are_in_the_timeline(run, incident):
    refused = incident.deliver("evt_1", secret="whsec_new")
    incident.door.store("whsec_new")
    run("quarantine", "recover")
    incident.dispatch()
    incident.consume()
    run("replay", "evt_1", "--route=billing", "--yes")
    until_replay = [
        "refused",
        "quarantined",
        "recovered",
        "archived",
        "routed",
        "handled",
        "replayed",
    ]
    for each in ("evt_1", refused["request_id"], refused["quarantine_id"]):
        found = trace(run, each)
        assert (steps(found), states(found)) == (until_replay, ["done", "queued"]), each
    incident.consume()
    assert states(trace(run, "evt_1")) == ["done", "done"]


def test_a_forgers_claim_never_passes_for_the_event(run, incident):
    genuine = incident.deliver("evt_1")
    incident.consume()
    forged = incident.deliver("evt_1", secret="whsec_guess")
    assert "event_id" not in forged and "id" not in forged
    assert (forged["claimed_event_id"], forged["claimed_event_type"]) == ("evt_1", "invoice.paid")
    assert len(incident.deliver("x" * 5000, secret="whsec_guess")["claimed_event_id"]) == 128
    for each in ("evt_1", genuine["id"]):
        refusal = trace(run, each)["steps"][-2]
        assert (refusal["step"], refusal["verified"], refusal["id"]) == ("refused", False, None)
    assert states(trace(run, "x" * 5000)) == ["quarantined"]


def test_a_flood_of_claims_is_cut_short_and_it_says_so(run, incident, monkeypatch):
    monkeypatch.setattr("hookgate_cli.tracing.finding.MAX_LINES", 2)
    for _ in range(3):
        incident.deliver("evt_1", secret="whsec_guess")
    assert any("too many matching lines" in each for each in trace(run, "evt_1")["not_seen"])


@pytest.mark.parametrize("kind", ["request", "recovery", "dispatch event", "replay", "forward"])
def test_what_a_consumer_prints_cannot_pass_for_another_functions_line(run, incident, kind):
    line = {"service": "hookgate", "message": kind, "outcome": "queued", "id": "a" * 64}
    incident.write(incident.consumer_logs, line | {"event_id": "evt_printed"})
    assert not trace(run, "evt_printed", status=1)["found"]


@pytest.mark.parametrize(
    "event_id", ['a" ?"b', "%.*%", "{ $.a = * }", "日本語", "42", "-x", "\x1b[2J[red]", "a\\", "*"]
)
def test_a_senders_id_stays_text_in_the_query_and_on_the_screen(run, incident, event_id):
    incident.deliver(event_id)
    incident.deliver("evt_other")
    pattern = logs.pattern_for(event_id, ("id",))
    assert re.fullmatch(r'"[\w-]+"|\{ \(\$\.id = "[\w-]+"\) \}', pattern, re.ASCII)
    found = trace(run, "--", event_id)
    assert {step["event_id"] for step in found["steps"]} == {event_id}
    assert "received" in run("trace", "--", event_id).stdout


def test_one_event_among_100_000_reads_only_its_own_lines(run, incident):
    request = {
        "service": "hookgate",
        "message": "request",
        "outcome": "queued",
        "endpoint": "stripe",
    }
    lines = [
        json.dumps(request | {"id": f"{n:x}".ljust(64, "z"), "event_id": f"evt_{n:07}"})
        for n in range(100_000)
    ]
    read = []

    def search(call):
        """As CloudWatch does, it scans a part for each call, so most pages are empty."""
        start, term = int(call.get("nextToken", 0)), call["filterPattern"].strip('"')
        if not call["logGroupName"].endswith("/stripe"):
            return {"events": []}
        found = [line for line in lines[start : start + 7000] if term in line]
        read.extend(found)
        page = {"events": [{"message": m, "timestamp": call["endTime"] - 10**6} for m in found]}
        return page | ({"nextToken": str(start + 7000)} if start + 7000 < len(lines) else {})

    with answering("FilterLogEvents", search):
        assert steps(trace(run, "evt_0099999")) == ["received"]
    assert set(read) == {lines[-1]}


def test_nothing_found_names_the_period_and_exits_1(run, incident):
    incident.deliver("evt_1")
    result = run("trace", "evt_2", status=1)
    assert "Nothing was found for 'evt_2', from 20" in result.stdout and "UTC" in result.stderr
    assert "were not read" in trace(run, "evt_1", "--until=1h", status=1)["not_seen"][-1]


def not_seen(run, event_id, *options, **more):
    return " ".join(trace(run, event_id, *options, **more)["not_seen"])


def test_logs_that_expired_are_closed_or_are_missing_are_named(run, incident):
    def denied(call):
        raise failure("AccessDeniedException", "FilterLogEvents")

    incident.deliver("evt_1")
    incident.logs.put_retention_policy(logGroupName="/hookgate/local/stripe", retentionInDays=1)
    incident.logs.delete_log_group(logGroupName="/hookgate/local/routes/app")
    told = not_seen(run, "evt_1")
    for part in ("have expired up to", "routes/app does not exist", "a few minutes late"):
        assert part in told
    assert "expired" not in not_seen(run, "evt_1", "--since=1h")
    with answering("FilterLogEvents", denied):
        assert "lacks permission for FilterLogEvents" in not_seen(run, "evt_1", status=1)


def test_a_reader_that_logs_elsewhere_is_not_guessed_at(run, incident):
    incident.deliver("evt_1")
    assert states(trace(run, "evt_1")) == ["queued"]
    incident.sqs.purge_queue(QueueUrl=incident.stack.route("billing").queue_url)
    assert states(trace(run, "evt_1")) == ["unknown"]
    assert "another stack" in not_seen(run, "evt_1")


def test_lines_of_an_older_release_are_read_as_far_as_they_go(run, incident):
    group, now = logs.endpoint_group(incident.stack, "stripe"), datetime.now(UTC)
    line = {"message": "request", "outcome": "queued", "id": "b" * 64, "event_id": "evt_old"}
    incident.write(group, line | {"timestamp": str(now - timedelta(hours=1))})
    assert states(trace(run, "evt_old")) == ["unknown"]
    assert "before 0.3.0" in not_seen(run, "evt_old")

    door = incident.door  # Its refusal leaves no line here, and is found in quarantine.
    door.post(door.sign(b'{"id":"evt_old_refusal"}', "whsec_wrong"))
    assert states(trace(run, "evt_old_refusal")) == ["quarantined"]


def test_an_event_with_no_type_that_no_handler_takes(run, incident):
    assert "no type" in incident.deliver("evt_typeless", None)["note"]
    assert "has no type" in trace(run, "evt_typeless")["steps"][0]["detail"]
    incident.deliver("evt_1")
    incident.consume(Router())
    (place,) = trace(run, "evt_1")["now"]
    assert place["state"] == "unhandled" and "--route billing" in place["command"]


def test_a_dispatch_that_fails_and_an_attempt_that_left_no_line(run, incident):
    def broken(call):
        raise failure("AccessDenied", "SendMessageBatch")

    incident.deliver("evt_1")
    incident.sqs.receive_message(
        QueueUrl=incident.stack.route("billing").queue_url, VisibilityTimeout=0
    )
    incident.consume()
    assert "1 attempt on the route billing left no line" in not_seen(run, "evt_1")

    with answering("SendMessageBatch", broken):
        incident.deliver("evt_2")
    found = trace(run, "evt_2")
    assert (steps(found)[-1], states(found)) == ("not routed", ["retrying"])


def test_a_long_run_of_attempts_is_folded(run, incident):
    incident.deliver("evt_1")
    for _ in range(9):
        incident.consume(fail)
    assert "5 more like these" in run("trace", "evt_1").stdout
    assert steps(trace(run, "evt_1")).count("failed") == 9


def test_a_request_that_only_the_gateway_saw(run, incident):
    group = logs.gateway_group(incident.stack)
    incident.logs.create_log_group(logGroupName=group.name)
    incident.logs.create_log_stream(logGroupName=group.name, logStreamName="lambda")
    incident.write(
        group, {"request_id": "Wk3mPhx2IAMEbXw=", "status": "429", "route": "POST /stripe"}
    )
    assert "answered 429" in trace(run, "Wk3mPhx2IAMEbXw=")["steps"][0]["detail"]


def test_a_reader_that_logs_before_its_sender_still_comes_after_it(run, incident):
    line = incident.deliver("evt_1")
    early = datetime.fromtimestamp(time.time() - 2, UTC).isoformat()
    done = {"service": "hookgate", "outcome": "handled", "route": "billing", "timestamp": early}
    incident.write(incident.consumer_logs, done | {"id": line["id"], "event_id": "evt_1"})
    assert steps(trace(run, "evt_1")) == ["received", "archived", "routed", "handled"]
