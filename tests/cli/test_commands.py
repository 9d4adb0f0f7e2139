import gzip
import json
import os
import pty
import re
import subprocess
import sys
import threading
from contextlib import suppress
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest
import typer

from descant.cli import app
from descant.thesaurus.editing import operations
from support import COMMAND, MEDIA, run, thesaurus

FAULTY = thesaurus("top a; b BT a; c BT b; c BT a").content


@pytest.fixture
def here(tmp_path):
    """Runs commands in a folder that has faulty.ttl."""
    (tmp_path / "faulty.ttl").write_bytes(FAULTY)
    return partial(run, cwd=tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "route"),
    [
        ("list", "/api/vocabularies"),
        ("concept Rome --vocab places --lang de", "/api/vocabularies/places/concept?label=Rome&lang=de"),
        ("explode drum --vocab media --depth 1", "/api/vocabularies/media/explode?label=drum&depth=1"),
        ("expand chorus --vocab media", "/api/vocabularies/media/expand?label=chorus"),
        ("explode obo --vocab media", "/api/vocabularies/media/explode?label=obo"),
        ("search sax --limit 2", "/api/search?q=sax&limit=2"),
        ("history media", "/api/vocabularies/media/history"),
        ("diff places@0 places@1", "/api/vocabularies/places/diff"),
        ("diff places", "/api/vocabularies/places/diff"),
        ("diff places@1", "/api/vocabularies/places/diff?new=1"),
        ("rewrite oboes --vocab media", "/api/vocabularies/media/rewrite?q=oboes&format=json"),
        ("query ASK{?s?p'oboe'@en} --vocab places", "/sparql?query=ASK{?s?p'oboe'@en}&vocab=places&format=json"),
        ("validate --vocab places", "/api/vocabularies/places/findings"),
        ("records show nope", "/api/collections/sheet-music/records/nope"),
        ("query", "/api/queries"),
        (f"query ancestors -p concept={MEDIA}oboe", f"/api/queries/ancestors?concept={MEDIA}oboe"),
    ],
)
def test_format_json_prints_what_the_route_returns(samples_path, server, command, route):
    printed = run(*command.split(), "--format", "json", "--store", samples_path)
    assert json.loads(printed.stdout) == server.get(route).json()


@pytest.mark.parametrize(
    ("command", "status", "says"),
    [
        ("concept Rom --vocab places", 0, "BTI   capital cities"),
        ("explode saxophone --vocab media --limit 1", 0, "5 concepts. 1 are shown"),
        ("explode saxophone", 2, "--vocab: "),
        ("search violonc", 0, "cello (violoncello)"),
        ("search obeo", 1, "oboe"),
        ("query top-concepts --vocab media", 0, "visuals"),
        ("query ASK{}", 0, "true"),
        ("query missing.rq", 2, "Cannot read missing.rq"),
        ("export media --format pdf", 2, "Choose from"),
        ("export places --inferred", 0, "skos:narrower"),
        ("export sheet-music", 1, "records export --collection sheet-music"),
        ("diff new.ttl", 2, "Name a second file"),
        ("serve --profile skos", 2, "are for a FILE"),
        ("rollback media 7", 1, "no version 7"),
        ("edit media {", 2, "not valid JSON"),
    ],
)
def test_text_and_exit_status(samples_path, command, status, says):
    result = run("--store", samples_path, *command.split())
    assert result.returncode == status and says in result.stdout + result.stderr, result


def test_reading_needs_a_store_and_makes_none(here, tmp_path):
    result = here("search", "oboe")
    assert result.returncode == 2 and "no store" in result.stderr and not (tmp_path / "descant-store").exists()


@pytest.mark.slow
def test_load_edit_and_roll_back(here):
    refused = here("load", "faulty.ttl", "--id", "v")
    assert refused.returncode == 1 and "faulty.ttl:5 violation next-broader" in refused.stdout
    assert "3 concepts, 1 violation on record" in here("load", "faulty.ttl", "--id", "v", "--accept-violations").stdout
    assert here("edit", "v", '{"op": "create", "prefLabel": "d"}', "--dry-run").returncode == 1
    assert 'removed "c"' in here("edit", "v", "-", "-m", "Drop c", input='[{"op": "delete", "uri": "c"}]').stdout
    assert 'added "c"' in here("diff", "v", "faulty.ttl").stdout
    assert "--local-edits keep" in here("load", "faulty.ttl", "--id", "v", "--accept-violations").stderr
    assert here("delete", "v").returncode == here("rollback", "v", 2).returncode == 0
    assert "Drop c" in here("history", "v").stdout


@pytest.mark.slow
def test_load_from_a_url(here, tmp_path):
    (tmp_path / "v.gz").write_bytes(gzip.compress(thesaurus("a b").content))
    with HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{site.server_port}"
        assert "2 concepts" in here("load", f"{url}/v.gz", "--id", "v").stdout
        missing = here("load", f"{url}/missing", "--id", "v")
        site.shutdown()
    assert missing.returncode == 2 and "404" in missing.stderr


@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar(here, tmp_path):
    ours, theirs = pty.openpty()
    command = [*COMMAND, "load", "faulty.ttl", "--id", "v", "--accept-violations"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm"}):
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
    assert b"Storing" in shown and "━".encode() in shown


@pytest.mark.slow
def test_validate_and_a_baseline(here, tmp_path):
    assert here("validate", "faulty.ttl", "--format", "json", "-o", "known.json").returncode == 1
    assert here("validate", "faulty.ttl", "--baseline", "known.json").returncode == 0
    assert here("validate", "faulty.ttl", "--rule", "undocumented").stdout.count("info undocumented") == 3
    assert here("validate", "missing.ttl").returncode == here("validate", "-", input="<a> <b>").returncode == 2


@pytest.mark.slow
def test_fix_overwrites_its_input_only_when_told_to(here, tmp_path):
    assert here("fix", "faulty.ttl").returncode == here("fix", "faulty.ttl", "-o", "./faulty.ttl").returncode == 2
    assert "faulty.ttl:5 fixed next-broader" in here("fix", "faulty.ttl", "--output", "fixed.rdf").stdout
    assert (tmp_path / "faulty.ttl").read_bytes() == FAULTY and (tmp_path / "fixed.rdf").read_text().startswith("<?xml")
    assert here("fix", "faulty.ttl", "--in-place").returncode == here("validate", "faulty.ttl").returncode == 0


def test_rules_explains_one():
    assert "(M 658, 1)" in run("rules", "next-broader").stdout
    assert run("rules", "nonsense").returncode == 1


def test_help_imports_no_heavy_library():
    script = "import sys, descant.cli; print(*{'fastapi', 'pydantic', 'pyoxigraph', 'rdflib'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "\n"


def test_validate_never_overwrites_its_input_and_never_passes_an_empty_file(here, tmp_path):
    assert here("validate", "faulty.ttl", "-o", "faulty.ttl").returncode == 2
    assert (tmp_path / "faulty.ttl").read_bytes() == FAULTY
    assert "no-concepts" in here("validate", "-", "--rule", "orphan", input="<urn:a> <urn:b> <urn:c> .").stdout


def test_each_goes_on_past_a_broken_file(here, tmp_path):
    (tmp_path / "broken.ttl").write_text("<a> <b>")
    result = here("validate", "--each", "broken.ttl", "faulty.ttl")
    assert result.returncode == 2 and "broken.ttl:1" in result.stderr and "faulty.ttl:5" in result.stdout


@pytest.mark.parametrize(
    ("command", "name", "begins"),
    [
        ("validate --vocab places", "report.json", b"{"),
        ("validate --vocab places", "report.HTML", b"<!"),
        ("validate --vocab places --format text", "report.json", b"undocumented"),
        ("records export", "records.csv.gz", "\ufeff".encode()),
        ("export places", "places.rdf.gz", b"<?xml"),
    ],
)
def test_the_name_of_the_output_chooses_its_format(here, samples_path, tmp_path, command, name, begins):
    assert here("--store", samples_path, *command.split(), "-o", name).returncode == 0
    content = (tmp_path / name).read_bytes()
    assert (gzip.decompress(content) if name.endswith(".gz") else content).startswith(begins)


@pytest.mark.parametrize(
    ("command", "name"), [("fix faulty.ttl", "a.csv"), ("export places", "a.tsv"), ("records export", "a.xlsx.gz")]
)
def test_no_file_is_written_under_the_name_of_another_format(here, samples_path, tmp_path, command, name):
    result = here("--store", samples_path, *command.split(), "-o", name)
    assert result.returncode == 2 and "cannot be written as" in result.stderr and not (tmp_path / name).exists()


def test_a_term_list_can_be_fixed_with_no_output_to_name_the_syntax(here):
    assert here("fix", "-", "--dry-run", input="Term,Broader\na,\nb,a\n").returncode == 0
    assert "skos:broader" in here("fix", "-", "-o", "-", input="Term,Broader\na,\nb,a\n").stdout


@pytest.mark.parametrize("group", [[], ["music"], ["records"]])
def test_help_cuts_no_summary_short(group):
    assert "..." not in run(*group, "--help").stdout.partition("Commands:")[2]


def test_help_explains_every_argument_and_option():
    pending, bare = [typer.main.get_command(app)], []
    for command in pending:
        pending += getattr(command, "commands", {}).values()
        bare += [(command.name, parameter.name) for parameter in command.params if not parameter.help]
    assert bare == []


def test_help_names_every_operation():
    shown = set(re.findall(r"\w+", run("edit", "--help").stdout))
    assert operations._BATCH.json_schema()["items"]["discriminator"]["mapping"].keys() <= shown


@pytest.mark.slow
def test_a_reload_that_records_prevent_names_the_way_out(here, samples_copy):
    reload = ("load", "-", "--id", "media", "--profile", "skos", "--store", samples_copy)
    content = thesaurus("a").content.decode()
    assert "add --accept-violations" in here(*reload, input=content).stderr
    assert here(*reload, "--accept-violations", input=content).returncode == 0
