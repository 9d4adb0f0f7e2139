"""The manual is held to the product: everything is in it, and its examples run."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import descant
import support
from descant import limits
from descant.cli import app
from descant.settings import Settings
from descant.sparql.named import named_queries
from descant.thesaurus.editing import operations
from descant.validation.catalogue import catalogue
from descant.validation.publishing import as_markdown
from support import ROOT, command

FILES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
PAGES = {path.stem: path.read_text(encoding="utf-8") for path in FILES}


def missing(names, page):
    return [name for name in names if not re.search(rf"(?<![\w/-]){re.escape(name)}(?![\w/-])", PAGES[page])]


def command_names(group, prefix="descant"):
    for name, member in group.commands.items():
        if hasattr(member, "commands"):
            yield from command_names(member, f"{prefix} {name}")
        else:
            yield f"{prefix} {name}"


def test_every_command_is_documented():
    assert missing(command_names(typer.main.get_command(app)), "reference") == []


def test_every_route_is_documented(server):
    paths = server.get("/openapi.json").json()["paths"]
    assert missing([f"{method.upper()} {path}" for path in paths for method in paths[path]], "reference") == []


def test_every_public_name_is_documented():
    members = [
        f"{cls.__name__}.{n}"
        for cls in (descant.Store, descant.Vocabulary, descant.Collection)
        for n in dir(cls)
        if n[0] != "_"
    ]
    assert all(getattr(descant, name) for name in descant.__all__)
    assert missing([*descant.__all__, *members], "reference") == []


def test_every_setting_query_and_operation_is_documented():
    assert missing([f"DESCANT_{name.upper()}" for name in Settings.model_fields], "configuration") == []
    assert missing(named_queries(), "sparql") == []
    assert missing(operations._BATCH.json_schema()["items"]["discriminator"]["mapping"], "editing") == []


def test_every_limit_is_on_the_limits_page_with_its_value():
    def spelt(name, value):
        if name.endswith("_BYTES") and value >= limits.MEGABYTE:
            return f"{value // limits.MEGABYTE:,} MB"
        return f"{value:,g} s" if name.endswith("_SECONDS") else f"{value:,}"

    stated = {name: spelt(name, value) for name, value in vars(limits).items() if name.isupper() and name != "MEGABYTE"}
    assert dict(re.findall(r"^\| `([A-Z_]+)` \| (.*?) \|", PAGES["limits"], re.MULTILINE)) == stated


def test_the_rules_page_is_what_the_shapes_say():
    for profile in ("iso25964", "lcsh-music", "in-harmony"):
        for row in as_markdown(descant.RuleSettings(profile).all_rules()).splitlines():
            assert row in PAGES["rules"]
    assert sorted(re.findall(r"^\| `(.*?)`", PAGES["rules"], re.MULTILINE)) == sorted(catalogue().rules)


def test_every_page_is_listed_and_every_link_leads_somewhere():
    assert missing([str(path.relative_to(ROOT)) for path in FILES if path.stem != "README"], "README") == []
    for page, text in PAGES.items():
        for file, anchor in re.findall(r"\]\((?:docs/)?([\w-]+)\.md(?:#([\w-]+))?\)", text):
            headings = [h.lower().replace(" ", "-") for h in re.findall(r"^#+ (.*)", PAGES[file], re.MULTILINE)]
            assert not anchor or anchor in headings, (page, file, anchor)


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if re.search("```(sh|python)", text)])
def test_the_examples_run(page, samples_path, tmp_path):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    if page != "README":
        shutil.copytree(samples_path, tmp_path / "descant-store")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    # The first page that a user meets runs the installed command.
    prelude = "" if page == "README" or support.is_full_run else f'descant() {{ {shlex.join(command())} "$@"; }}\n'
    for language, code in re.findall(r"```(sh|python)\n(.*?)```", PAGES[page], re.DOTALL):
        if not code.startswith("make "):
            words = ["sh", "-ec", prelude + code] if language == "sh" else [sys.executable, "-c", code]
            done = subprocess.run(words, cwd=tmp_path, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, (code, done.stdout[-500:], done.stderr[-1500:])
