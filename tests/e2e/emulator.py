"""Start ministack on loopback, with TLS and with IAM enforced."""

import os
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

import boto3
import certifi

from acceptance.account import ROOT, eventually
from acceptance.emulator import Emulator
from tests.cli.projects import replace_in

TOOLS = ROOT / ".tools"
AWS_URL = "https://${Api}.execute-api.${AWS::Region}.${AWS::URLSuffix}"


def give_the_emulators_url(emulator, folder, endpoint):
    """The emulator serves an API under its own address, so `send` must find that in the outputs."""
    local = emulator.url + "/_aws/execute-api/${Api}/$default"
    replace_in(folder / "template.yaml", f"{AWS_URL}/{endpoint}", f"{local}/{endpoint}")


def self_signed(folder, name):
    """Returns the files of a certificate for 127.0.0.1, and of its key."""
    key, certificate = folder / f"{name}-key.pem", folder / f"{name}.pem"
    command = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", f"/CN={name}"]
    command += ["-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost"]
    subprocess.run([*command, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    return certificate, key


def _environment(port, scratch, certificate):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("AWS_")}
    # pip must go on trusting what it trusts, since `sam build` and the tutorial download wheels.
    trusted = scratch / "trusted.pem"
    usual = Path(os.environ.get("SSL_CERT_FILE") or certifi.where())
    trusted.write_bytes(certificate.read_bytes() + usual.read_bytes())
    return inherited | {
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_ENDPOINT_URL": f"https://127.0.0.1:{port}",
        "AWS_CA_BUNDLE": str(certificate),
        "SSL_CERT_FILE": str(trusted),
        "SAM_CLI_POLL_DELAY": "0.5",
        "DOCKER_HOST": f"unix://{scratch}/no-docker.sock",
        "TMPDIR": str(scratch),
    }


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def running(scratch):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    certificate, key = self_signed(scratch, "emulator")
    session = boto3.Session("test", "test", region_name="us-east-1")
    emulator = Emulator(_environment(port, scratch, certificate), session)
    settings = {
        "BIND_HOST": "127.0.0.1",
        "GATEWAY_PORT": str(port),
        "SFTP_ENABLED": "0",
        "IOT_MTLS_ENABLED": "0",
        "AUTH": "true",
        "USE_SSL": "1",  # The bucket's policy refuses anything else.
        "MINISTACK_SSL_CERT": str(certificate),
        "MINISTACK_SSL_KEY": str(key),
    }
    with (scratch / "ministack.log").open("w") as log:
        process = subprocess.Popen(
            [TOOLS / "ministack/bin/ministack"],
            env=emulator.env | settings,
            cwd=scratch,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        try:
            eventually(lambda: _listening(port))
            yield emulator
        finally:
            os.killpg(process.pid, 9)
            process.wait()
