"""The manual's commands on the sample data work, one after another, in the order of the README's pages."""

import re
import shlex
import shutil
import subprocess
import sys

from e2e_command import ROOT, SAMPLES, run


def commands_in(page):
    text = page.read_text(encoding="utf-8").replace("\\\n", " ")
    for block in re.findall(r"^```(?:sh|console)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if "sample_data/" in block:
            yield from re.findall(
                r"^(?:\$ )?(?:build/)?((?:roadspan |examples/\w+\.py ).*)", block, re.MULTILINE
            )


def test_the_manuals_commands_work_in_order():
    shutil.copytree(SAMPLES, "sample_data")
    readme = ROOT / "README.md"
    listed = re.findall(
        r"\]\((docs/[\w-]+\.md)\)", readme.read_text(encoding="utf-8").partition("## Manual")[2]
    )
    assert set(listed) == {f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md")}
    commands = [
        command for page in [readme, *(ROOT / name for name in listed)] for command in commands_in(page)
    ]
    assert len(commands) > 10
    for command in commands:
        command, _, saved_as = command.partition(" > ")
        program, *arguments = shlex.split(command, comments=True)
        if program != "roadspan":
            subprocess.run([sys.executable, ROOT / program, *arguments], check=True)
            continue
        printed = run(*arguments).stdout
        if saved_as:
            with open(saved_as, "w", encoding="utf-8") as file:
                file.write(printed)


def test_the_manuals_links_lead_to_its_files():
    for page in [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
