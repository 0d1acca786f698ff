"""Say in one line what an AWS error means for the operator."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from botocore import exceptions as aws

from hookgate.aws import aws_code

_BAD_CREDENTIALS = re.compile("ExpiredToken|InvalidClientToken|UnrecognizedClient|InvalidAccessKey")


class UnfinishedSearchError(Exception):
    """CloudWatch had more to search than is worth waiting for."""


@contextmanager
def noting_failure(notes: list[str], what: str) -> Iterator[None]:
    """For a look that a report can do without. A failure is added to `notes`, after `what`."""
    try:
        yield
    except (aws.BotoCoreError, aws.ClientError) as error:
        notes.append(f"{what} {explain_failure(error)}")
    except UnfinishedSearchError as error:
        notes.append(f"{what} Searching {error} took too long.")


def explain_failure(error: aws.BotoCoreError | aws.ClientError) -> str:
    if isinstance(error, aws.NoCredentialsError):
        return "No AWS credentials were found. Sign in with the AWS CLI, or pass --profile."
    if isinstance(error, aws.NoRegionError):
        return "No AWS region is set. Pass --region, or set region in samconfig.toml."
    if not isinstance(error, aws.ClientError):
        return " ".join(str(error).split())
    code, operation = aws_code(error) or "", error.operation_name
    message = " ".join(error.response.get("Error", {}).get("Message", "").split())
    if _BAD_CREDENTIALS.match(code):
        return f"Your AWS credentials are expired or wrong ({code}). Sign in again."
    if code.startswith("AccessDenied") or code == "403":
        return f"Your AWS identity lacks permission for {operation}. {message}".strip()
    return f"{operation} failed with {code}. {message}".strip()
