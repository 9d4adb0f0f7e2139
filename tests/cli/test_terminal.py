"""A user's text cannot steer a terminal, and reaches a file or a pipe exactly."""

import csv
import io
import json
import os
import pty
import re
import subprocess
import tty
from contextlib import suppress
from xml.etree.ElementTree import canonicalize

import pytest

import descant
from descant import Source
from descant.formats.reading import read
from descant.rdf.terms import literal
from support import EX, PATIENCE, command, run, thesaurus

# XML can hold all of these, and none of the other C0 codes.
IN_XML = "one\x7f\x9b2J\u202etwo\u2066\u2028\rthree\nFORGED"
HOSTILE = f"\x1b]0;title\x07\x08{IN_XML}"
STEERING = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
QUERY = "SELECT ?label { ?concept <http://www.w3.org/2004/02/skos/core#prefLabel> ?label }"


def vocabulary(text):
    said = f"skos:prefLabel {literal(text, 'en')} ; skos:scopeNote {literal(text, 'en')}"
    return thesaurus("top a", f":b a skos:Concept ; skos:broader :a ; skos:altLabel 'bee'@en ; {said} .")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("terminal")
    (folder / "old.ttl").write_bytes(thesaurus("top a").content)
    (folder / "new.ttl").write_bytes(vocabulary(HOSTILE).content)
    (folder / f"{HOSTILE}.ttl").write_text(f"<{EX}a> <{EX}p> \u202e .")
    with descant.Store(folder / "descant-store") as store:
        store.load("v", folder / "old.ttl")
        store.load("v", folder / "new.ttl", accept_violations=True, author=HOSTILE, message=HOSTILE)
        store.load("x", vocabulary(IN_XML), accept_violations=True)
    (folder / "records.json").write_text(json.dumps({"id": "r1", "title": IN_XML}))
    made = run("records", "import", "records.json", "--collection", "c", "--accept-violations", cwd=folder, env=env())
    assert made.returncode == 0, made.stderr
    return folder


def env():
    return {name: value for name, value in os.environ.items() if name != "DESCANT_STORE"} | {"NO_COLOR": "1"}


def on_terminal(folder, *arguments):
    ours, theirs = pty.openpty()
    tty.setraw(theirs)
    arguments = [os.ttyname(theirs) if argument == "TTY" else argument for argument in arguments]
    shown = b""
    with subprocess.Popen([*command(), *arguments], cwd=folder, stdout=theirs, stderr=theirs, env=env()) as process:
        os.close(theirs)
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                shown += chunk
        process.wait(PATIENCE)
    os.close(ours)
    return shown.decode()


def in_pipe(folder, *arguments):
    return run(*arguments, cwd=folder, env=env(), encoding=None).stdout.decode()


@pytest.mark.parametrize(
    "line",
    [
        *(f"export v --format {format}" for format in ("ttl", "nt", "nquads", "trig", "jsonld", "tagged", "csv")),
        *(f"validate new.ttl --all --format {format}" for format in ("text", "json", "turtle", "sarif", "html")),
        *(f"query QUERY --vocab x --format {format}" for format in ("text", "json", "xml", "csv", "tsv")),
        *(f"records export --collection c --format {format}" for format in ("json", "mods", "csv", "turtle")),
        "export x --format rdfxml",
        "export v --output TTY",
        "validate new.ttl --output -",
        "validate new.ttl --output TTY",
        "diff old.ttl new.ttl",
        "diff v@2 --format json",
        "history v",
        "fix new.ttl --output -",
        "search bee --vocab v",
        "concept bee --vocab v",
        "concept bee --vocab v --format turtle",
        "explode a --vocab v",
        "expand a --vocab v",
        "synonyms --vocab v",
        "records search --collection c",
        "records show r1 --collection c",
        "validate NAME",
        "list NAME",
    ],
)
def test_no_command_lets_text_steer_a_terminal(folder, line):
    arguments = [{"QUERY": QUERY, "NAME": f"{HOSTILE}.ttl"}.get(word, word) for word in line.split()]
    shown = on_terminal(folder, *arguments)
    assert "forged" in shown.lower()
    assert not STEERING.search(shown.replace("\r\n", "\n") if "csv" in line else shown)
    assert not re.search(r"(?m)^\s*FORGED", shown)


@pytest.mark.parametrize("format", ["turtle", "ntriples", "jsonld", "rdfxml"])
def test_rdf_on_a_terminal_means_the_same(folder, format):
    shown = on_terminal(folder, "export", "x", "--format", format)
    assert set(read([Source("f", shown.encode())]).graph) == set(read([vocabulary(IN_XML)]).graph)


@pytest.mark.slow
def test_so_do_json_and_mods(folder):
    for format, parse in (("json", json.loads), ("mods", canonicalize)):
        arguments = ("records", "export", "--collection", "c", "--format", format)
        assert parse(on_terminal(folder, *arguments)) == parse(in_pipe(folder, *arguments))


@pytest.mark.parametrize("format", ["turtle", "tagged", "csv"])
def test_a_pipe_and_a_file_get_the_exact_bytes(folder, tmp_path, format):
    with descant.Store(folder / "descant-store") as store:
        exact = store.export("v", format)
    on_terminal(folder, "export", "v", "--format", format, "--output", str(tmp_path / "out"))
    assert in_pipe(folder, "export", "v", "--format", format).encode() == (tmp_path / "out").read_bytes() == exact


@pytest.mark.slow
def test_a_table_of_results_reaches_a_pipe_whole(folder):
    piped = in_pipe(folder, "query", QUERY, "--vocab", "v", "--format", "csv")
    assert [HOSTILE] in list(csv.reader(io.StringIO(piped, newline="")))


def test_a_syntax_error_keeps_its_excerpt_on_a_terminal(folder, tmp_path):
    (tmp_path / "bad.ttl").write_text(f"<{EX}a> nope:p 1 .")
    _, excerpt, pointer = on_terminal(tmp_path, "validate", "bad.ttl").splitlines()
    assert excerpt[pointer.index("^") :] == "nope:p 1 ."
