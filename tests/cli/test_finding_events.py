"""Every command takes every id, and the filters that find an event without one."""

import gzip
import hashlib
import json
from datetime import UTC, datetime

import pytest

from hookgate.archive import Selection
from hookgate.messages.message import with_inline_body
from hookgate_cli import times
from hookgate_cli.archive import output
from hookgate_cli.local.events import gateway_event
from hookgate_cli.tracing import other_ids
from tests.cli.incident import fail
from tests.cli.stacks import publish
from tests.routing.fakes import message


def listed(run, *arguments):
    return json.loads(run(*arguments, "--json").stdout)


def test_every_command_takes_every_id(run, incident):
    first, repeat = incident.deliver("evt_1"), incident.deliver("evt_1")
    incident.consume(fail)
    incident.dead_letter()
    listing = run("dead-letters", "list").stdout
    assert "evt_1" in listing and "invoice.paid" in listing and first["id"][:12] in listing
    for each in ("evt_1", first["id"], first["id"][:12], first["request_id"], repeat["request_id"]):
        assert listed(run, "events", "show", each)["id"] == first["id"]
        assert listed(run, "replay", each, "--dry-run")["matched"] == 1
    for each in ("evt_1", first["id"][:12], repeat["request_id"]):
        assert listed(run, "dead-letters", "show", each)["id"] == first["id"]


@pytest.mark.parametrize("given", ["-hyNxYz", "--FE7heMM5Zak1c="])
def test_an_id_that_begins_with_a_dash_is_not_read_as_an_option(run, incident, given):
    event = incident.deliver(given)
    incident.consume(fail)
    incident.dead_letter()
    refused = incident.deliver(given, secret="whsec_wrong")
    assert listed(run, "trace", given)["found"]
    assert listed(run, "events", "show", given)["id"] == event["id"]
    assert listed(run, "dead-letters", "show", given)["id"] == event["id"]
    assert listed(run, "replay", "--grep", given, given, "--dry-run")["matched"] == 1
    assert listed(run, "quarantine", "show", given)["id"] == refused["quarantine_id"]
    for command in ("explain", "recover"):
        assert len(listed(run, "quarantine", command, given)) == 1


def test_a_mistyped_option_is_not_read_as_an_id(run):
    assert "No such option" in run("replay", "--dry-rum", status=2).stderr


def test_quarantine_shows_claims_and_takes_every_id(run, incident):
    refused = incident.deliver("evt_1", secret="whsec_wrong", note="\x1b[2J")
    (entry,) = listed(run, "quarantine", "list", "--since=1h")
    assert (entry["claimed_event_id"], entry["claimed_event_type"]) == ("evt_1", "invoice.paid")
    assert "Claimed id" in run("quarantine", "list").stdout
    assert listed(run, "quarantine", "list", "--since=2999-01-01") == []
    for each in ("evt_1", refused["request_id"], refused["quarantine_id"]):
        assert listed(run, "quarantine", "show", each)["id"] == entry["id"]
        assert len(listed(run, "quarantine", "explain", each)) == 1
    shown = run("quarantine", "show", "evt_1").stdout
    assert "may be forged" in shown and '"type": "invoice.paid"' in shown
    for command in (["events", "show"], ["replay"]):
        assert f"quarantine show {entry['id']}" in run(*command, "evt_1", status=2).stderr


def test_a_claimed_id_does_not_vouch_for_a_stale_unsigned_body(run, door, clock):
    endpoint = door("mailgun")
    request = endpoint.sample()
    clock.shift(2 * 86400)
    refused = endpoint.post(request).log
    publish(endpoint.stack)
    for each, result in ((refused["claimed_event_id"], "left"), (refused["request_id"], "queued")):
        (outcome,) = listed(
            run, "quarantine", "recover", each, "--include-stale", "--stack=hookgate"
        )
        assert outcome["result"] == result


def test_a_claimed_id_does_not_lead_to_a_record_through_the_logs(incident):
    refused = incident.deliver("evt_1", secret="whsec_wrong")
    assert other_ids(incident.stack, refused["request_id"]) == {refused["quarantine_id"]}
    assert other_ids(incident.stack, "evt_1") == set()


def test_a_strangers_large_body_is_not_parsed_for_its_claims(incident):
    small = incident.deliver("evt_1", secret="whsec_wrong", pad="x" * 250_000)
    large = incident.deliver("evt_1", secret="whsec_wrong", pad="x" * 270_000)
    assert small["claimed_event_id"] == "evt_1" and "claimed_event_id" not in large


def test_a_claim_never_holds_a_secret(door):
    endpoint = door("gitlab", "the-right-token-1234")
    headers = {
        "X-Gitlab-Event-UUID": "x" * 120 + endpoint.secret,
        "X-Gitlab-Event": endpoint.secret,
    }
    answer = endpoint.post(endpoint.sign(b"{}", "a-wrong-token-5678", headers=headers))
    assert "claimed_event_type" in answer.log and "the-righ" not in answer.output


def test_grep_seeks_plain_text_in_the_body(run, incident):
    incident.deliver("evt_1", customer="cus_A.*")
    incident.deliver("evt_2", customer="cus_AB")
    (found,) = listed(run, "events", "list", "--grep", "cus_A.*")
    assert found["event_id"] == "evt_1"
    assert listed(run, "events", "list", "--grep", "application/json") == []


@pytest.mark.parametrize(
    ("provider", "body"),
    [
        ("stripe", b'{"name":"Jos\\u00e9\\/1"}'),
        ("twilio", b"Name=Jos%C3%A9%2F1"),
        ("stripe", gzip.compress("José/1".encode(), mtime=0)),
        (
            "google-pubsub",
            b'{"subscription":"s","message":{"messageId":"1","data":"Sm9zw6kvMQ=="}}',
        ),
    ],
)
def test_grep_sees_through_escapes_gzip_and_wrappers(provider, body):
    fields = with_inline_body(message(endpoint=provider), body)
    fields["body_sha256"] = hashlib.sha256(body).hexdigest()
    assert Selection(text="José/1").includes(fields)
    assert not Selection(text="José/2").includes(fields)


def test_a_listing_is_oldest_first_after_a_recovery(run, incident, monkeypatch):
    incident.deliver("evt_early", secret="whsec_new")
    incident.deliver("evt_late")
    incident.door.store("whsec_new")
    run("quarantine", "recover")
    incident.dispatch()
    for options in ([], ["--limit=5"]):
        found = listed(run, "events", "list", *options)
        assert [each["event_id"] for each in found] == ["evt_early", "evt_late"]
    monkeypatch.setattr(output, "MAX_SORTED", 1)
    assert "order in which they were archived" in run("events", "list", "--all").stderr


def test_a_replay_that_its_route_does_not_match_says_why(run, incident):
    incident.deliver("evt_1", "customer.created")
    result = run("replay", "evt_1", "--route=billing", "--yes", status=1)
    assert (
        "(stripe:invoice.*) do not match" in result.stderr and "--ignore-patterns" in result.stderr
    )


@pytest.mark.parametrize(
    ("since", "until", "expected"),
    [
        ("03:09", None, ["2024-01-15T03:09"]),
        ("3:09:00z", None, ["2024-01-15T03:09"]),
        ("11:00", None, ["2024-01-14T11:00"]),
        ("11:00+01:00", None, ["2024-01-15T10:00"]),
        ("10:00", "11:00", ["2024-01-15T10:00", "2024-01-15T11:00"]),
        ("23:00", "01:00", ["2024-01-14T23:00", "2024-01-15T01:00"]),
    ],
)
def test_a_time_of_day_is_the_latest_such_time(clock, capsys, since, until, expected):
    """The clock says 10:50 UTC."""
    found = list(filter(None, times.parse_period(since, until)))
    assert found == [datetime.fromisoformat(each).replace(tzinfo=UTC) for each in expected]
    assert f"--since {since} is {expected[0].replace('T', ' ')}:00 UTC." in capsys.readouterr().err


def test_what_a_stale_list_of_addresses_refused_is_recovered_once_it_is_mended(run, project, door):
    def allow(ranges):
        handler = f'handler = Endpoint("audian", allow_from={ranges})'
        app = project / "functions/audian/app.py"
        app.write_text(f"from hookgate.receiver import Endpoint\n{handler}")

    endpoint = door(allow_from=["203.0.113.0/24"])
    for source in ("192.0.2.1", "198.51.100.66"):
        assert endpoint.invoke(gateway_event(endpoint.sample(), source_ip=source)).status == 401
    publish(endpoint.stack)
    allow(["203.0.113.0/24"])
    assert {each["cause"] for each in listed(run, "quarantine", "explain")} == {
        "address_not_allowed"
    }
    assert {each["result"] for each in listed(run, "quarantine", "recover")} == {"left"}
    allow(["203.0.113.0/24", "192.0.2.0/24"])
    assert sorted(each["result"] for each in listed(run, "quarantine", "recover")) == [
        "left",
        "queued",
    ]
    assert len(endpoint.messages()) == 1


def test_outside_the_project_the_list_of_addresses_is_not_passed_over(run, door):
    endpoint = door(allow_from=["203.0.113.0/24"])
    assert endpoint.invoke(gateway_event(endpoint.sample(), source_ip="192.0.2.1")).status == 401
    publish(endpoint.stack)
    output = run("quarantine", "recover", "--stack=hookgate", status=1).output
    assert "project" in output and not endpoint.messages()
