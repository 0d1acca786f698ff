"""Find a project, and load its endpoints."""

import ast
import traceback
import warnings
from contextlib import suppress
from pathlib import Path

from hookgate import ConfigurationError, HookgateError
from hookgate.aws import FunctionCode
from hookgate.receiver import Endpoint
from hookgate_cli.catalogue import provider_named
from hookgate_cli.project import contents
from hookgate_cli.project.contents import HttpRoute, ProjectRoute
from hookgate_cli.project.template import Template
from hookgate_cli.terminal import Unusable


def find_root() -> Path | None:
    here = Path.cwd()
    for folder in (here, *here.parents):
        if (folder / "template.yaml").is_file() and (folder / "layers" / "core").is_dir():
            return folder
    return here if (here / "template.yaml").is_file() or (here / "functions").is_dir() else None


def require_root() -> Path:
    root = find_root()
    if root is None:
        raise Unusable("There is no project here. `hookgate init DIR PROVIDER...` starts one.")
    return root


def app_path(root: Path, name: str) -> Path:
    return root / "functions" / name / "app.py"


def read_template(root: Path) -> Template:
    if not (root / "template.yaml").is_file():
        raise Unusable(f"There is no template.yaml in {root}.")
    return Template((root / "template.yaml").read_bytes())


def endpoint_names(root: Path | None) -> list[str]:
    """The folders in functions/ that hold an endpoint. None of the user's code is run.

    Either app.py sets `handler = Endpoint(...)`, or the template wires the function up as an
    endpoint. The second test finds one that a helper builds, or whose app.py has a typing error.
    """
    if root is None:
        return []
    apps = {app.parent.name: app for app in root.glob("functions/*/app.py")}
    names = {name for name, app in apps.items() if endpoint_call(app)}
    if len(names) < len(apps):
        with suppress(Unusable):
            names |= endpoint_paths(root).keys() & apps.keys()
    return sorted(names)


def endpoint_paths(root: Path) -> dict[str, list[HttpRoute]]:
    """The methods and paths that the template gives each endpoint."""
    path = root / "template.yaml"
    return contents.endpoints(read_template(root)) if path.is_file() else {}


def project_routes(root: Path) -> list[ProjectRoute]:
    path = root / "template.yaml"
    return contents.routes(read_template(root)) if path.is_file() else []


def read_source(path: Path) -> ast.Module:
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(path.read_bytes())


def endpoint_call(app: Path) -> ast.Call | None:
    """The call in `handler = Endpoint(...)`, found by reading the source."""
    try:
        statements = read_source(app).body
    except (SyntaxError, ValueError, OSError):
        return None
    spellings, call = {"hookgate.receiver.Endpoint"}, None
    for statement in statements:
        match statement:
            case ast.ImportFrom(module="hookgate.receiver", names=names):
                spellings |= {n.asname or n.name for n in names if n.name == "Endpoint"}
            case ast.ImportFrom(module="hookgate", names=names):
                spellings |= {f"{n.asname or n.name}.Endpoint" for n in names}
            case (
                ast.Assign(targets=[ast.Name(id="handler")], value=value)
                | ast.AnnAssign(target=ast.Name(id="handler"), value=value)
            ):
                call = value if isinstance(value, ast.Call) else None
    return call if call and ast.unparse(call.func) in spellings else None


def stock_provider(root: Path, name: str) -> str | None:
    """The provider that an endpoint's app.py names, as in `Endpoint("stripe")`."""
    match endpoint_call(app_path(root, name)):
        case ast.Call(args=[ast.Constant(value=str(provider)), *_]):
            return provider
    return None


def load_endpoint(root: Path, name: str) -> Endpoint:
    """Run the function's app.py, as Lambda would, and return its handler."""
    code, shown = FunctionCode(app_path(root, name)), f"functions/{name}/app.py"
    try:
        handler = code.run().get("handler")
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = next((f", line {f.lineno}" for f in frames if f.filename == str(code.file)), "")
        kind = "" if isinstance(error, HookgateError) else f"{type(error).__name__}: "
        raise Unusable(f"{shown}{line}: {kind}{error}") from None
    if not isinstance(handler, Endpoint):
        raise Unusable(f"{shown} must set handler = Endpoint(...).")
    if handler.name != name:
        raise Unusable(f'{shown} calls itself {handler.name!r}; give Endpoint name="{name}".')
    return handler


def find_endpoint(name: str, provider: str | None = None) -> Endpoint:
    """The project's endpoint of that name, or else one made of a provider in the catalogue."""
    root = find_root()
    if root and name in endpoint_names(root):
        return load_endpoint(root, name)
    return Endpoint(provider_named(provider or name), name=name)


def known_endpoint(name: str) -> Endpoint | None:
    """Like `find_endpoint`, but None where neither the project nor the catalogue has the name."""
    try:
        return find_endpoint(name)
    except ConfigurationError:
        return None
