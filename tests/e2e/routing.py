"""Routes, a consumer, the archive and replay, in order, on one deployed stack."""

import json
import re

import pytest

from acceptance.account import eventually
from acceptance.project import Project
from hookgate import Request
from tests.e2e.emulator import give_the_emulators_url
from tests.e2e.permissions import documented, run_with

SECRET = "whsec_1"
DENIED = re.compile("lacks permission|AccessDenied")


@pytest.fixture(scope="module")
def project(emulator, tmp_path_factory):
    folder = tmp_path_factory.mktemp("routing") / "shop"
    project = Project.init(emulator, folder, "stripe", "notion")
    give_the_emulators_url(emulator, folder, "stripe")
    project.run("hookgate", "route", "add", "billing", "--on", "stripe:invoice.*")
    project.run("hookgate", "route", "add", "audit", "--on", "*:*.paid", "--on", "*:charge.*")
    project.run("hookgate", "add", "--consumer", "auditor", "--route", "audit")
    project.deploy("ArchiveDays=30")
    assert project.outputs["StripeUrl"] == f"{project.base_url}/stripe"
    project.run("hookgate", "secret", "set", "notion", input="secret_1")
    project.run("hookgate", "secret", "set", "stripe", input=SECRET)
    return project


def send(project, event_id, event_type, padding=0):
    body = json.dumps({"id": event_id, "type": event_type, "pad": "x" * padding}).encode()
    assert project.post(project.sample("stripe", SECRET, body=body)) == (200, "queued")
    return body


def test_each_event_reaches_every_route_that_matches_or_else_the_main_queue(project):
    paid = send(project, "evt_1", "invoice.paid")
    large = send(project, "evt_2", "invoice.created", padding=2 * 10**6)
    other = send(project, "evt_3", "customer.created")
    assert {e.body for e in project.wait_for(2, "BillingRouteQueueUrl")} == {paid, large}
    assert [e.body for e in project.wait_for(1, "QueueUrl")] == [other]
    eventually(lambda: "invoice.paid" in project.logs("auditor"))
    assert "created" not in project.logs("auditor")
    status = project.status()
    assert sorted(route["name"] for route in status["routes"]) == ["audit", "billing"]
    assert (status["archive_days"], status["warnings"]) == (30, [])


def test_the_archive_replays_to_one_route(project):
    eventually(lambda: len(project.json("events", "list")) == 3)
    result = project.json("replay", "--route", "billing", "--yes")
    replayed = project.wait_for(2, "BillingRouteQueueUrl")
    assert sorted(event.event_id for event in replayed) == ["evt_1", "evt_2"]
    assert {event.replay_id for event in replayed} == {result["replay_id"]}
    assert max(len(event.body) for event in replayed) > 2 * 10**6
    assert project.drain() == []


def test_a_dead_letter_is_listed_and_stays(project):
    """The emulator has no StartMessageMoveTask, so `redrive billing` cannot run here."""
    body, sqs = send(project, "evt_4", "invoice.failed"), project.aws.client("sqs")
    url = project.outputs["BillingRouteQueueUrl"]

    def fail_once():
        sqs.receive_message(QueueUrl=url, VisibilityTimeout=0)
        dead = project.outputs["BillingRouteDeadLetterQueueUrl"]
        found = sqs.get_queue_attributes(QueueUrl=dead, AttributeNames=["All"])
        return found["Attributes"]["ApproximateNumberOfMessages"] == "1"

    eventually(fail_once)
    (listed,) = project.json("dead-letters", "list")
    assert (listed["queue"], listed["event_type"]) == ("the route billing", "invoice.failed")
    assert body.decode() in project.run("hookgate", "dead-letters", "show", listed["id"])


def run_as_operator(project, command, more, needed):
    """First without one action that it cannot do without, then with just its documented ones."""
    arguments, actions = [*command.split(), *more.split()], documented()[command]
    denied, _ = run_with(project, actions - {needed}, *arguments, input="whsec_2")
    assert DENIED.search(denied.output), (command, denied.output)
    result, used = run_with(project, actions, *arguments, input="whsec_2")
    assert (result.exit_code, used - actions) == (0, set()), (command, result.output)
    assert not DENIED.search(result.output), (command, result.output)


def test_each_command_works_with_just_its_documented_actions(project):
    refused = project.sample("stripe", "whsec_2", body=b'{"id":"evt_refused","type":"other"}')
    assert project.post(refused)[0] == 401
    offer = Request({}, b'{"verification_token":"secret_2"}', f"{project.base_url}/notion")
    assert project.post(offer) == (200, "handshake")
    runs = [
        ("secret set", "stripe", "secretsmanager:PutSecretValue"),
        ("status", "", "sqs:GetQueueAttributes"),
        ("quarantine list", "", "s3:GetObject"),
        ("quarantine show", "evt_refused", "s3:ListBucket"),
        ("quarantine explain", "evt_refused", "secretsmanager:GetSecretValue"),
        ("quarantine recover", "evt_refused", "sqs:SendMessage"),
        ("secret revoke-previous", "stripe", "secretsmanager:UpdateSecretVersionStage"),
        ("secret url", "stripe", "cloudformation:DescribeStacks"),
        ("secret offered", "notion", "s3:GetObject"),
        ("send", "stripe", "secretsmanager:GetSecretValue"),
        ("events", "list", "s3:GetObject"),
        ("listen", "--since=1h --no-follow", "s3:ListBucket"),
        ("replay", "evt_2 --yes", "sqs:SendMessage"),
        ("dead-letters", "show evt_4", "sqs:ReceiveMessage"),
        ("pause", "audit", "lambda:ListEventSourceMappings"),  # The emulator never asks for Update.
        ("resume", "audit", "lambda:ListEventSourceMappings"),
        ("trace", "evt_4", "logs:FilterLogEvents"),
    ]
    for run in runs:
        run_as_operator(project, *run)
    # The first is an option of `secret set`. The second is run once a route has been removed.
    assert documented().keys() - {run[0] for run in runs} == {"--revoke-previous", "redrive"}
    project.run("hookgate", "secret", "set", "stripe", input=SECRET)
    events = project.wait_for(3)
    sent_by_hand = [event.event_id for event in events if "x-hookgate-test" in event.headers]
    assert {event.event_id for event in events} == {"evt_2", "evt_refused", *sent_by_hand}


def test_a_function_whose_role_lacks_an_action_fails(project):
    iam = project.aws.client("iam")
    physical = {
        r["LogicalResourceId"]: r["PhysicalResourceId"]
        for r in project.aws.resources(project.stack_name)
    }
    attachment = {
        "RoleName": physical["StripeFunctionRole"],
        "PolicyArn": physical["ReceiverPolicy"],
    }
    iam.detach_role_policy(**attachment)
    answer = project.post(project.sample("stripe", SECRET))
    iam.attach_role_policy(**attachment)
    assert answer == (503, "queue_unavailable")


def test_switching_routes_and_the_archive_off_loses_nothing(project):
    send(project, "evt_5", "invoice.voided")
    eventually(lambda: any(route["queued"] for route in project.status()["routes"]))
    project.run("hookgate", "remove", "--consumer", "auditor")
    for route in ("billing", "audit"):
        project.run("hookgate", "route", "remove", route)
    project.deploy("ArchiveDays=0")

    send(project, "evt_6", "invoice.paid")
    (waiting,) = project.aws.client("sqs").receive_message(QueueUrl=project.outputs["QueueUrl"])[
        "Messages"
    ]
    put_back_in_inbox(project, waiting)
    assert project.status()["inbox"]["queued"] == 1
    sweep(project)
    assert any("--removed-routes" in step for step in project.status()["next_steps"])
    run_as_operator(project, "redrive", "--removed-routes", "cloudformation:DescribeStackEvents")
    moved = sorted(event.event_id for event in project.wait_for(3, "QueueUrl"))
    assert moved == ["evt_4", "evt_5", "evt_6"]
    assert len(project.json("events", "list")) == 7


def put_back_in_inbox(project, message):
    """As if its endpoint had written it just before the switch."""
    sqs = project.aws.client("sqs")
    sqs.send_message(QueueUrl=project.outputs["InboxQueueUrl"], MessageBody=message["Body"])
    sqs.delete_message(QueueUrl=project.outputs["QueueUrl"], ReceiptHandle=message["ReceiptHandle"])


def sweep(project):
    """Do now what the schedule would do within 15 minutes."""
    events = project.aws.client("events")
    (rule,) = events.list_rules()["Rules"]
    (target,) = events.list_targets_by_rule(Rule=rule["Name"])["Targets"]
    assert rule["State"] == "ENABLED"
    project.aws.client("lambda").invoke(FunctionName=target["Arn"], Payload=b"{}")
