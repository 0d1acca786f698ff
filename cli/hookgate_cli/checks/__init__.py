"""Find, with no AWS, the mistakes in a project that would otherwise show in production."""

from pathlib import Path

from hookgate_cli.checks import building, functions, queues, upgrades
from hookgate_cli.checks.finding import Finding, mistake
from hookgate_cli.project import layout
from hookgate_cli.terminal import Unusable

__all__ = ["Finding", "check_project"]

_CHECKS = (
    functions.endpoints,
    functions.other_functions,
    functions.log_levels,
    queues.routes,
    queues.forwarders,
    queues.mappings,
    queues.starved_consumers,
    upgrades.conflicts,
    upgrades.version,
    building.processors,
)


def check_project(root: Path) -> list[Finding]:
    """Mistakes come first. Each endpoint's app.py is run, and no other code of the user's."""
    try:
        template = layout.read_template(root)
    except Unusable as error:
        return [mistake(error.message)]
    findings: list[Finding] = []
    for check in _CHECKS:
        try:
            findings += check(root, template)
        except Unusable as error:
            findings.append(mistake(error.message))
    return sorted(dict.fromkeys(findings), key=lambda finding: not finding.is_mistake)
