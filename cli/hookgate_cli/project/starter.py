"""Start a project."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from hookgate import __version__, providers
from hookgate_cli.project import blocks, contents, files, layer, samconfig
from hookgate_cli.project.blocks import Block
from hookgate_cli.project.changes import endpoint_files, paths_of
from hookgate_cli.project.record import BASE_TEMPLATE, RECORD_FILE, Part, Record, digest, part_file
from hookgate_cli.project.template import Template
from hookgate_cli.terminal import Unusable

_RESERVED = ("template.yaml", "template.yml", "template.json", *samconfig.FILE_NAMES, ".hookgate")
"""SAM or hookgate would take one of these for the new project's own."""


class Started(NamedTuple):
    stack_name: str
    notes: list[str]


def init(folder: Path, names: Sequence[str]) -> Started:
    """The folder may hold other files. None of them is overwritten."""
    chosen = {provider.name: provider for provider in map(providers.resolve, names)}
    if files.exists(folder) and not folder.is_dir():
        raise Unusable(f"{folder} exists and is not a folder.")
    needed = (*_RESERVED, "layers/core", *(f"functions/{name}" for name in chosen))
    if taken := [name for name in needed if files.exists(folder / name)]:
        raise Unusable(
            f"{folder} already has {', '.join(taken)}. Start the project in a folder of its "
            f"own, such as {folder / 'webhooks'}."
        )
    added = {name: blocks.endpoint(name, each.routes) for name, each in chosen.items()}
    template = new_template(added.values())
    template.check_limits()
    generated = layer.layer_files()
    for name in chosen:
        generated |= endpoint_files(name, name)
    stack_name = samconfig.new_stack_name(folder)
    generated, notes = _beside_users_files(folder, generated, stack_name)
    record = new_record(generated)
    for name, block in added.items():
        add_part(record, part_file("endpoint", name), block, paths_of(name))
    ours = {"samconfig.toml": _samconfig(stack_name), "template.yaml": template.dump()}
    files.apply(folder, generated | record_files(record) | ours)
    return Started(stack_name, notes)


def add_part(record: Record, part: str, block: Block, paths: list[str]) -> None:
    """The digests of the files at these paths move from the record to the new part."""
    own = [n for n in record.files if any(f"{n}/".startswith(f"{path}/") for path in paths)]
    record.parts[part] = Part(block, {name: record.files.pop(name) for name in own})


def record_files(record: Record) -> dict[str, bytes]:
    """All that is in .hookgate/."""
    parts = {name: part.dump() for name, part in record.parts.items()}
    return {RECORD_FILE: record.dump(), BASE_TEMPLATE: new_template([]).dump()} | parts


def new_template(additions: Iterable[Block]) -> Template:
    """hookgate's own template, with these blocks in place of its endpoints."""
    template = Template((layer.starter_folder() / "template.yaml").read_bytes())
    endpoints = blocks.join(blocks.endpoint(name) for name in contents.endpoints(template))
    template.delete(blocks.places(endpoints))
    template.append(blocks.join(additions))
    return template


def new_record(generated: dict[str, bytes]) -> Record:
    requirements = generated[layer.REQUIREMENTS].decode().splitlines()
    return Record(__version__, requirements, {n: digest(c) for n, c in generated.items()})


def _samconfig(stack_name: str) -> bytes:
    text = (layer.starter_folder() / "samconfig.toml").read_text("utf-8")
    return re.sub(r"(?m)^stack_name = .*", f'stack_name = "{stack_name}"', text).encode()


def _beside_users_files(
    folder: Path, generated: dict[str, bytes], stack_name: str
) -> tuple[dict[str, bytes], list[str]]:
    """Add the README and .gitignore, and leave out whatever the folder has already."""
    notes, readme = [], "README.md"
    if files.exists(folder / readme):
        readme = "HOOKGATE.md"
        notes.append(f"README.md is yours, so hookgate's instructions are in {readme}.")
    wanted = generated | {
        readme: blocks.fill("readme.md.txt", stack=stack_name).encode(),
        ".gitignore": b".aws-sam/\n__pycache__/\n",
    }
    for name in [name for name in wanted if files.exists(folder / name)]:
        del wanted[name]
        advice = " Add .aws-sam/ to it, and see that it does not ignore hookgate.zip."
        notes.append(f"{name} is left as it was." + (advice if name == ".gitignore" else ""))
    return wanted, notes
