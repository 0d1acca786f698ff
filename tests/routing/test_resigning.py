"""What the app is sent. Each request goes through the real receiver first."""

import hashlib
import hmac
import json
import time
from dataclasses import replace
from urllib.parse import parse_qsl

import pytest
import standardwebhooks
import stripe
from slack_sdk.signature import SignatureVerifier
from twilio.request_validator import RequestValidator

from hookgate import Request, providers, sign, verify
from hookgate.forwarding import Target, forward, forwarding_scheme
from hookgate.messages import read_event
from hookgate.secrets import RouteSecret
from hookgate_cli.samples import local_fetch, local_secrets, local_settings, sample_request
from tests.routing.fakes import message
from tests.support import NOW

DAYS = 3 * 86_400
KEEP_THEIR_TIME = ("lever", "dropbox-sign")
WHSEC = "whsec_cm91dGUtc2VjcmV0LW9mLTMyLWJ5dGVzLTAxMjM0NTY="


def received(fake, provider, body=None):
    provider = providers.resolve(provider)
    secrets = local_secrets(provider, "the-senders-secret")
    url = f"https://api.example.com/{provider.name}"
    request = sample_request(provider, secrets.signing, url, body=body, url_secret=secrets.stored)
    fetch = local_fetch(provider, "the-senders-secret")
    receive = fake.receiver(
        provider, secrets.stored, "app", settings=local_settings(provider), fetch=fetch
    )
    assert receive(request) < 300
    return read_event(fake.queues["app"].pop().text)


def forwarded(app, event, secret):
    outcome = forward(event, app.target, RouteSecret.parse(secret))
    assert outcome.problem is None
    return app.requests.pop()


def as_event(**fields):
    return read_event(json.dumps(message(**fields)))


def test_every_providers_request_verifies_three_days_late(fake, app, clock):
    problems = {}
    for name in providers.names():
        try:
            provider = providers.resolve(name)
            scheme, event = forwarding_scheme(provider), received(fake, provider)
            secret = local_secrets(scheme, "the-routes-secret").signing
            clock.shift(DAYS)
            settings = local_settings(scheme)
            request = forwarded(app, event, json.dumps(settings | {"secret": secret}))
            # Their signed time is the event's own, which is not changed.
            window = 2 * DAYS if name in KEEP_THEIR_TIME else None
            verify(scheme, request, [secret], settings=settings, window=window)
            places = [place for form in scheme.forms for place in form.signature.places]
            places += [form.timestamp.place for form in scheme.forms if form.timestamp]
            if not any(place.in_body for place in places):
                assert request.body == event.body
            assert ("hookgate-body-edited" in request.headers) == (request.body != event.body)
        except Exception as error:
            problems[name] = repr(error)
    assert not problems


def test_stripes_sdk_accepts_an_event_after_an_outage_of_the_app(fake, app, clock):
    body = '{\n  "id": "evt_1", "object": "event", "type": "invoice.paid", "name": "Zoë"\n}'
    url = "https://api.example.com/stripe"
    assert fake.receiver("stripe", "whsec_a")(sign("stripe", body, "whsec_a", url=url)) == 200
    fake.invoke(fake.dispatcher(app="stripe"), "inbox")
    accepted = []

    def stripe_app(request):
        if time.time() < NOW + 86_400:
            return 503
        header = request.headers["stripe-signature"]
        accepted.append(stripe.Webhook.construct_event(request.body, header, "whsec_b"))
        return 200

    app.answer, forwarder = stripe_app, fake.forwarder(app.target, "whsec_b")
    while fake.queues["app"] and time.time() < NOW + DAYS:
        clock.move_to(fake.queues["app"][0].visible_at + 1)
        fake.invoke(forwarder, "app")
    assert [event["id"] for event in accepted] == ["evt_1"]
    assert len(app.requests) > 10
    assert {request.body for request in app.requests} == {body.encode()}


@pytest.mark.parametrize("body", [None, b"command=%2Fship&text=it+now"])
def test_slacks_sdk_accepts_a_late_request(fake, app, clock, body):
    event = received(fake, "slack", body)
    clock.shift(DAYS)
    request = forwarded(app, event, "route")
    assert SignatureVerifier("route").is_valid_request(request.body, request.headers)


@pytest.mark.parametrize("body", [b"To=%2B15550100&Body=caf%C3%A9+%26+tea", b'{"a": 1}'])
def test_twilios_sdk_accepts_a_request_at_the_apps_own_url(fake, app, body):
    request = forwarded(app, received(fake, "twilio", body), "route")
    fields = body.decode() if body.startswith(b"{") else dict(parse_qsl(body.decode()))
    assert request.url.startswith(app.url)
    assert RequestValidator("route").validate(
        request.url, fields, request.headers["x-twilio-signature"]
    )


def test_a_get_stays_a_get_with_its_query(app):
    event = as_event(endpoint="twilio", body="", method="GET", query={"To": "+1555", "Body": "a b"})
    request = forwarded(app, event, "route")
    assert (request.method, dict(request.query)) == ("GET", event.query)
    assert RequestValidator("route").validate(
        request.url, {}, request.headers["x-twilio-signature"]
    )


def test_a_public_key_sender_is_forwarded_as_standard_webhooks(app):
    ids = []
    for replay_id in (None, None, "again"):
        event = as_event(endpoint="discord", replay_id=replay_id, headers={"webhook-id": "theirs"})
        request = forwarded(app, event, WHSEC)
        standardwebhooks.Webhook(WHSEC).verify(request.body, request.headers)
        ids.append(request.headers["webhook-id"])
    assert "theirs" != ids[0] == ids[1] != ids[2]


def test_a_public_key_senders_event_cannot_add_to_the_standard_webhooks_headers(app):
    """Svix's libraries prefer the `svix-` set, whose id anyone who replays a request can choose."""
    added = {"svix-id": "chosen", "svix-timestamp": "1", "webhook-other": "1"}
    request = forwarded(app, as_event(endpoint="discord", headers=added), WHSEC)
    names = {name for name in request.headers if name.startswith(("svix-", "webhook-"))}
    assert names == {"webhook-id", "webhook-timestamp", "webhook-signature"}


def test_the_senders_id_and_set_of_header_names_are_kept(app):
    headers = {"svix-id": "msg_1", "svix-timestamp": "1"}
    request = forwarded(app, as_event(endpoint="standard-webhooks", headers=headers), WHSEC)
    svix = {k.replace("svix", "webhook"): v for k, v in request.headers.items() if "svix" in k}
    assert svix["webhook-id"] == "msg_1"
    standardwebhooks.Webhook(WHSEC).verify(request.body, svix)


def test_a_time_in_the_body_is_changed_only_once_it_is_stale(fake, app, clock):
    body = b'{ "createdAt":%d, "price":1.10,\n "webhookTimestamp":%d }'
    event = received(fake, "linear", body % (NOW * 1000, NOW * 1000))
    assert forwarded(app, event, "route").body == event.body
    clock.shift(DAYS)
    assert forwarded(app, event, "route").body == body % (NOW * 1000, (NOW + DAYS) * 1000)


@pytest.mark.parametrize(
    "body",
    [
        '{"signature": {"timestamp":"%d", "token":"t1","signature" :"%s"},\n"n":1.10,"s":"ë\\/"}',
        "timestamp=%d&token=t1&signature=%s&subject=a+b%%2c",
    ],
)
def test_mailgun_gets_a_new_time_and_signature_and_nothing_else(app, clock, body):
    def signed_at(moment):
        return body % (moment, hmac.new(b"key", b"%dt1" % moment, hashlib.sha256).hexdigest())

    event = as_event(endpoint="mailgun", body=signed_at(NOW), headers={})
    clock.shift(5)
    assert forwarded(app, event, "key").body == event.body
    clock.shift(DAYS)
    assert forwarded(app, event, "key").body == signed_at(NOW + 5 + DAYS).encode()


def test_adyens_body_is_exact_with_the_senders_key_and_else_differs_in_signatures_alone(app, fake):
    spaced = json.dumps(json.loads(received(fake, "adyen").body), indent=3)
    event = as_event(endpoint="adyen", body=spaced)
    key = local_secrets(providers.resolve("adyen"), "the-senders-secret").signing
    assert forwarded(app, event, key).body == event.body
    lines = set(forwarded(app, event, "ab" * 32).body.splitlines()) - set(event.body.splitlines())
    assert [line.split()[0] for line in lines] == [b'"hmacSignature":']


@pytest.mark.parametrize("name", KEEP_THEIR_TIME)
def test_the_events_own_time_is_never_changed(fake, app, clock, name):
    event = received(fake, name)
    clock.shift(DAYS)
    assert forwarded(app, event, "the-senders-secret").body == event.body


@pytest.mark.parametrize(
    ("name", "header", "make"),
    [
        ("flutterwave", "verif-hash", lambda key: key),
        ("vapi", "x-vapi-secret", lambda key: key),
        ("vapi", "authorization", lambda key: f"Bearer {key}"),
        ("sumsub", "x-payload-digest", lambda key: hmac.digest(key.encode(), b"{}", "sha1").hex()),
    ],
)
def test_the_app_gets_the_form_of_signature_that_the_sender_used(fake, app, name, header, make):
    request = Request({header: make("sender")}, b"{}", "https://api.example.com/")
    assert fake.receiver(name, "sender", "app")(request) == 200
    event = read_event(fake.queues["app"][0].text)
    assert forwarded(app, event, "route").headers[header] == make("route")


def test_nothing_in_an_event_changes_the_host_or_adds_a_line(app):
    kept = {"content-type": "application/json", "user-agent": "Stripe/1.0", "x-shop": "a, b"}
    dropped = {
        "host": "elsewhere.example.com",
        "content-length": "1",
        "transfer-encoding": "chunked",
        "connection": "x-private",
        "x-private": "1",
        "x-forwarded-host": "elsewhere.example.com",
        "x_forwarded_for": "10.0.0.1",
        "true-client-ip": "10.0.0.1",
        "cf-connecting-ip": "10.0.0.1",
        "x-original-forwarded-for": "10.0.0.1",
        "x-amzn-trace-id": "Root=1",
        "x-http-method-override": "DELETE",
        "hookgate-replay-id": "made up",
        "x-one": "1\r\nx-added: 1",
        "x-two": "1\n folded",
        "x-three: 1\r\nx-added": "1",
    }
    event = as_event(id="a\r\nx-added: 1", headers=kept | dropped, method="GET /admin HTTP/1.1\r\n")
    request = forwarded(app, event, "route")
    assert (request.method, request.url) == ("POST", app.url)
    assert kept.items() <= request.headers.items()
    assert set(request.headers) - set(kept) == {
        *("host", "connection", "content-length", "stripe-signature"),
        *("hookgate-id", "hookgate-endpoint", "hookgate-received-at"),
    }


def test_a_query_cannot_end_the_requests_first_line(app):
    event = as_event(raw_query="a=1 HTTP/1.1\r\nx-added: 1#b&n=é")
    request = forwarded(app, event, "route")
    assert request.raw_query == "a=1%20HTTP/1.1%0D%0Ax-added:%201%23b&n=%C3%A9"
    assert "x-added" not in request.headers


def test_a_secret_that_cannot_sign_is_a_failure_that_does_not_show_it(app):
    outcome = forward(as_event(endpoint="discord"), app.target, RouteSecret.parse("not!base64"))
    assert "not of the right form" in outcome.problem
    assert "not!base64" not in outcome.problem
    assert not app.requests


def test_a_custom_providers_error_is_named_but_not_quoted(app):
    def key(secret):
        raise RuntimeError(secret.decode())

    provider = replace(providers.resolve("github"), key=key)
    secret = RouteSecret.parse("the-routes-secret")
    outcome = forward(as_event(endpoint="github"), app.target, secret, provider)
    assert "RuntimeError" in outcome.problem and "the-routes-secret" not in outcome.problem


def test_a_body_that_the_sender_did_not_sign_whole_is_never_signed_whole(app):
    """Adyen's payment webhooks sign eight fields. Its other webhooks sign the whole body."""
    event = as_event(endpoint="adyen", body='{"type":"transfer"}', body_signed=False)
    outcome = forward(event, app.target, RouteSecret.parse("ab" * 32))
    assert outcome.problem.startswith("Cannot sign for adyen") and not app.requests


@pytest.mark.parametrize(
    ("body_signed", "header"), [(True, "x-buildkite-signature"), (False, "x-buildkite-token")]
)
def test_a_message_that_names_no_form_gets_one_that_covers_as_much(app, body_signed, header):
    request = forwarded(app, as_event(endpoint="buildkite", body_signed=body_signed), "route")
    assert [name for name in request.headers if "buildkite" in name] == [header]


def test_the_app_is_told_when_the_senders_signature_did_not_cover_the_body(fake, app):
    claim = {"hookgate-body-signed": "true"}
    event = replace(received(fake, "amazon-sns"), headers=claim)
    assert forwarded(app, event, WHSEC).headers["hookgate-body-signed"] == "false"
    assert "hookgate-body-signed" not in forwarded(app, received(fake, "discord"), WHSEC).headers


def test_two_events_that_share_an_id_get_different_standard_webhooks_ids(app):
    one, two = (forwarded(app, as_event(endpoint="discord", body=body), WHSEC) for body in "12")
    assert one.headers["webhook-id"] != two.headers["webhook-id"]


def test_an_event_signed_with_svixs_private_key_is_forwarded_with_the_routes_secret(app):
    event = as_event(endpoint="svix", signature_form="Ed25519 in svix-signature")
    request = forwarded(app, event, WHSEC)
    headers = {name.replace("svix", "webhook"): value for name, value in request.headers.items()}
    standardwebhooks.Webhook(WHSEC).verify(request.body, headers)


def test_a_query_cannot_change_the_method_or_the_routes_own_fields(app):
    """PHP reads a dot or a space in a name as an underscore, and `a[]` as `a`."""
    target = Target.parse(f"{app.url}?rest_route=/hook", allow_http=True)
    names = ("_method", ".method", "rest_route", "rest.route", " rest_route[]", "REST_ROUTE", "n")
    event = as_event(query=dict.fromkeys(names, "1"))
    assert forward(event, target, RouteSecret.parse("route")).ok
    assert app.requests[0].raw_query == "rest_route=/hook&n=1"
