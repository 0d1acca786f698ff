"""An app cannot tell a forwarded request from the sender's."""

import base64
import hashlib
import hmac
import json
import socket
import threading
import time
from dataclasses import replace

import pytest

from hookgate import ConfigurationError, Request, providers, sign, verify
from hookgate.forwarding import Target, forward, forwarding_scheme
from hookgate.forwarding.posting import post
from hookgate.forwarding.resigning import signed_request
from hookgate.messages import event_from_fields
from hookgate.messages.signatures import ways_of
from hookgate.secrets import RouteSecret
from hookgate_cli.samples import local_secrets, local_settings, sample_request
from tests.compatibility import released
from tests.providers.fakes import Receiver
from tests.routing.fakes import message
from tests.support import NOW, with_headers

pytestmark = pytest.mark.usefixtures("clock")

QUERY = "a=x:y&id[]=1&id[]=2&n=%E9"
SHARING = [p for p in map(providers.resolve, providers.names()) if p.shares_secret]
OURS = {"host", "hookgate-id", "hookgate-endpoint", "hookgate-received-at", "hookgate-body-signed"}
OURS |= {"hookgate-body-edited"}  # A token in the body was removed, and is written back.
# A body for each form, where one sample does not suit them all.
ADYEN = providers.resolve("adyen")
BODIES = {
    "adyen": ['{"type":"transfer","data":{}}', ADYEN.sample, "eventCode=CAPTURE&pspReference=1"]
}


def receive(provider, request, secret):
    receiver = Receiver(provider, secret)
    assert receiver.post(request).outcome == "queued"
    return event_from_fields(receiver.messages[0])


def as_forwarded(provider, request, secret, route_secret=None):
    """To an app at the very URL that the sender called, since some schemes sign that."""
    provider, target = providers.resolve(provider), Target.parse(request.url.partition("?")[0])
    event, settings = receive(provider, request, secret), local_settings(provider)
    got = signed_request(event, target, provider, route_secret or secret, settings, NOW, {})
    got.headers = {name: value for name, value in got.headers.items() if name not in OURS}
    return got


def each_way(provider):
    """Each form and place that can get a request accepted."""
    ways = [way for way in ways_of(provider) if way.form in provider.forms]
    return [way for way in ways if not way.form.algorithm.public_key]


@pytest.mark.parametrize("provider", SHARING, ids=lambda provider: provider.name)
def test_under_the_same_secret_and_time_the_request_is_the_senders(provider):
    for way in each_way(provider):
        bodies = BODIES.get(provider.name) or [provider.sample] * len(provider.forms)
        body = bodies[provider.forms.index(way.form)]
        sample = replace(way.alone(), sample=body, sample_headers=provider.sample_headers)
        secret = local_secrets(sample, "a-secret-of-the-sender").signing
        query = "&".join(filter(None, [provider.sample_query.replace("$", ""), QUERY]))
        url = f"https://api.example.com/{provider.name}?{query}"
        sent = sample_request(sample, secret, url, headers={"User-Agent": "José/1"})
        got = as_forwarded(provider, sent, secret)
        assert (got.method, got.url, got.body) == (sent.method, sent.url, sent.body), way.name
        assert got.headers == sent.headers, way.name


def mac(key, data, digest="sha256"):
    return hmac.digest(key.encode(), data if isinstance(data, bytes) else data.encode(), digest)


def b64(raw):
    return base64.b64encode(raw).decode()


def sha256(*parts):
    return hashlib.sha256(b"".join(p if isinstance(p, bytes) else p.encode() for p in parts))


def hub(key, request):
    return {"x-hub-signature": "sha1=" + mac(key, request.body, "sha1").hex()}


def gitea(key, request):
    digest = mac(key, request.body).hex()
    headers = {"x-gogs-signature": digest, "x-hub-signature-256": f"sha256={digest}"}
    return hub(key, request) | headers | {"x-gitea-signature": digest}


def dropbox_sign(key, request):
    event = request.body.split(b"\r\n")[3]
    return {
        "content-sha256": b64(mac(key, event).hex().encode()),
        "content-md5": b64(mac(key, event, "md5")),
    }


def plivo(key, request):
    version_2 = b64(mac(key, request.url + "77"))
    names = ("x-plivo-signature-v2", "x-plivo-signature-ma-v2")
    return dict.fromkeys(names, version_2) | {"x-plivo-signature-v2-nonce": "77"}


# Each is written from the sender's description, and none with hookgate's code.
FURTHER = [
    ("github", hub),
    ("meta", hub),
    ("gitea", gitea),
    ("forgejo", gitea),
    ("dropbox-sign", dropbox_sign),
    ("plivo", plivo),
    ("square", lambda k, r: {"x-square-signature": b64(mac(k, r.url.encode() + r.body, "sha1"))}),
    ("shopify", lambda k, r: {"shopify-hmac-sha256": b64(mac(k, r.body))}),
    ("flutterwave", lambda k, r: {"verif-hash": k}),
    (
        "terra",
        lambda k, r: {"x-terra-signature": f"t={NOW},v1={mac(k, b'%d.%b' % (NOW, r.body)).hex()}"},
    ),
    (
        "hubspot",
        lambda k, r: {
            "x-hubspot-signature": sha256(k, r.body).hexdigest(),
            "x-hubspot-signature-version": "v1",
        },
    ),
    (
        "hubspot",
        lambda k, r: {
            "x-hubspot-signature": sha256(k, "POST", r.url, r.body).hexdigest(),
            "x-hubspot-signature-version": "v2",
        },
    ),
]


def sample(name, secret="the-senders"):
    return sample_request(providers.resolve(name), secret, f"https://api.example.com/{name}")


@pytest.mark.parametrize(("name", "further"), FURTHER, ids=[name for name, _ in FURTHER])
def test_every_signature_that_came_is_made_afresh(name, further):
    sent = sample(name)
    sent.headers |= further("the-senders", sent)
    assert as_forwarded(name, sent, "the-senders").headers == sent.headers
    got = as_forwarded(name, sent, "the-senders", "the-routes")
    assert further("the-routes", got).items() <= got.headers.items()
    stored = json.dumps(receive(name, sent, "the-senders").headers)
    assert not [v for v in further("the-senders", sent).values() if len(v) > 9 and v in stored]


def test_a_signature_in_the_query_keeps_its_place():
    sent = sample("viber")
    sent.url += f"?sig={mac('the-senders', sent.body).hex()}&a=1"
    got = as_forwarded("viber", sent, "the-senders", "the-routes")
    assert got.raw_query == f"sig={mac('the-routes', sent.body).hex()}&a=1"
    token = Request({}, b"{}", "https://api.example.com/in?a=%41&token=a-long-token&b&api_key=x")
    assert as_forwarded("url-token", token, "a-long-token", "new").raw_query == "a=%41&token=new&b"


def test_both_sets_of_standard_webhooks_headers_are_fresh(clock):
    secret = local_secrets(providers.resolve("clerk"), "x").signing
    sent = sample("clerk", secret)
    sent.headers |= {k.replace("svix", "webhook"): v for k, v in sent.headers.items()}
    event, target = receive("clerk", sent, secret), Target.parse("https://app.example.com")
    got = signed_request(
        event, target, providers.resolve("clerk"), secret, {}, NOW + 999, {}
    ).headers
    assert got["svix-timestamp"] == got["webhook-timestamp"] == str(NOW + 999)
    assert got["svix-signature"] == got["webhook-signature"] != sent.headers["svix-signature"]


@pytest.mark.parametrize(("name", "further"), FURTHER[:3] + FURTHER[-2:])
def test_a_further_signature_never_gets_a_request_accepted(name, further):
    sent = sample(name, "a-guess")
    sent.headers |= {k: v for k, v in further("right", sent).items() if "gitea" not in k}
    assert Receiver(name, "right").post(sent).outcome == "signature_mismatch"


@pytest.mark.parametrize(
    ("name", "header", "junk"),
    [
        ("dropbox-sign", "content-sha256", b64(bytes(32))),  # It would cover the whole event.
        ("gitlab", "webhook-signature", "v1," + b64(bytes(32))),  # And this the whole body.
        ("buildkite", "x-buildkite-token", "junk"),  # This would hold the route's secret itself.
        ("vapi", "x-vapi-secret", "junk"),
    ],
)
def test_a_header_that_a_replayer_added_is_not_filled(name, header, junk):
    sent = sample(name)
    if name == "buildkite":
        sent = sign(
            ways_of(providers.resolve(name))[0].alone(), sent.body, "the-senders", url=sent.url
        )
    sent.headers[header] = junk
    assert header not in as_forwarded(name, sent, "the-senders").headers


def names_of(app, event, secret="route"):
    assert forward(event, app.target, RouteSecret.parse(secret)).ok
    return set(app.names)


@pytest.mark.parametrize(
    ("name", "spelt"),
    [
        ("stripe", {"Stripe-Signature", "Content-Type", "User-Agent", "Host", "hookgate-id"}),
        ("github", {"X-GitHub-Event", "X-Hub-Signature-256", "X-GitHub-Hook-ID"}),
        ("shopify", {"X-Shopify-Hmac-Sha256", "X-Shopify-API-Version", "X-Shopify-Shop-Domain"}),
        ("hubspot", {"X-HubSpot-Signature-v3", "X-HubSpot-Request-Timestamp"}),
        ("zoom", {"x-zm-signature"}),
    ],
)
def test_headers_have_the_senders_spelling(app, name, spelt):
    sent = with_headers(sample(name), user_agent="a", x_github_hook_id="1")
    assert spelt <= names_of(app, receive(name, sent, "the-senders"))


def test_a_routes_headers_cannot_be_overridden_and_are_never_logged(fake, app, capsys):
    secret = {
        "secret": "s",
        "headers": {"Authorization": "Basic c2hvcDpwdw==", "X-Shop": "ours", "X-Env": "all"},
        "endpoints": {"vapi": {"headers": {"x-env": "vapi"}}},
    }
    headers = {"x-shop": "theirs", "x_shop": "theirs", "connection": "authorization"}
    form = "plain token in Authorization: Bearer"
    fake.put("app", message(endpoint="vapi", headers=headers, signature_form=form))
    app.answer = lambda request: 500
    fake.invoke(fake.forwarder(app.target, json.dumps(secret)), "app")
    got = app.requests[0].headers
    assert (got["authorization"], got["x-shop"], got["x-env"]) == (
        "Basic c2hvcDpwdw==",
        "ours",
        "vapi",
    )
    assert "x_shop" not in got and "c2hvcDpwdw" not in capsys.readouterr().out


@pytest.mark.parametrize(
    "headers",
    [{"A": "hunter2\r\nB: 1"}, {"hunter2 x": "1"}, {"A": 1}, ["hunter2"], "hunter2", {"Host": "x"}],
)
def test_bad_route_headers_are_refused_without_being_shown(headers):
    with pytest.raises(ConfigurationError, match="headers in the route's secret") as raised:
        RouteSecret.parse(json.dumps({"secret": "s", "headers": headers}))
    assert "hunter2" not in str(raised.value)


@pytest.mark.parametrize("status", [200, 413])
@pytest.mark.parametrize("stays_open", [False, True])
def test_an_answer_that_comes_before_the_body_is_read_counts(status, stays_open, monkeypatch):
    monkeypatch.setattr("hookgate.aws.http.STALL_SECONDS", 0.05)
    done = threading.Event()

    def answer_early(server):
        with server.accept()[0] as connection:
            connection.recv(1024)
            connection.sendall(b"HTTP/1.1 %d X\r\nContent-Length: 0\r\n\r\n" % status)
            if stays_open:
                done.wait()

    with socket.create_server(("127.0.0.1", 0)) as server:
        thread = threading.Thread(target=answer_early, args=[server])
        thread.start()
        target = Target.parse(f"http://127.0.0.1:{server.getsockname()[1]}", allow_http=True)
        outcome = post(Request({}, b"x" * 30_000_000), target, 30)
        done.set()
        thread.join()
    assert outcome.status == status


def test_after_a_long_outage_the_backlog_arrives_within_15_minutes(fake, app, clock):
    fake.put("app", *(message(f"evt-{n}") for n in range(3)))
    forwarder = fake.forwarder(app.target, "s")
    app.answer = lambda request: 503 if time.time() < NOW + 6 * 3600 else 200
    while fake.queues["app"]:
        clock.move_to(min(item.visible_at for item in fake.queues["app"]) + 1)
        fake.invoke(forwarder, "app")
    assert 0 <= time.time() - (NOW + 6 * 3600) <= 900


def test_every_message_that_the_last_release_queued_still_forwards():
    target = Target.parse("https://app.example.com/hooks")
    for name, delivery in released("0.2.0", "deliveries").items():
        provider, event = providers.resolve(name), event_from_fields(delivery["message"])
        scheme = forwarding_scheme(provider)
        secret, settings = local_secrets(scheme).signing, local_settings(scheme)
        now = event.received_at.timestamp()
        request = signed_request(event, target, provider, secret, settings, now, {})
        assert verify(scheme, request, [secret], settings=settings, now=now), name
