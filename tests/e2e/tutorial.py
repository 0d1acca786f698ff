"""docs/tutorial.md from top to bottom: installed from a git URL, and deployed to the emulator."""

import shutil
from pathlib import Path

from acceptance.account import ROOT
from hookgate_cli.project.samconfig import deploy_settings
from tests.e2e.emulator import give_the_emulators_url
from tests.tutorial.reader import Reader

PAGE_URL = "https://a1b2c3d4e5.execute-api.us-east-1.amazonaws.com"


def repository_of_the_working_tree(emulator, folder):
    """pip installs a repository's last commit, and this must test the files as they are."""
    for name in ("cli", "layers"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", "template.yaml", "samconfig.toml"):
        shutil.copy(ROOT / name, folder)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.com"]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Test"]):
        emulator.run(folder, "git", *command)
    return f"file://localhost{folder}"


def test_every_step_prints_what_the_page_shows(emulator, tmp_path):
    (tmp_path / "empty").mkdir()
    reader = Reader(tmp_path / "empty", emulator.env)
    repository = repository_of_the_working_tree(emulator, tmp_path / "repository")
    reader.in_commands["<this repository's URL>"] = repository
    reader.follow(1, 4)
    assert Path(shutil.which("hookgate", path=reader.env["PATH"])).is_relative_to(tmp_path)

    give_the_emulators_url(emulator, reader.folder, "stripe")
    reader.in_output[rf"{emulator.url}/_aws/execute-api/\w+/\$default"] = PAGE_URL
    reader.follow(5, 6)

    stack = deploy_settings(reader.folder)["stack_name"]
    assert emulator.outputs(stack)["StripeUrl"] == f"{emulator.after_deploying(stack)}/stripe"
    reader.follow(7, 8)
