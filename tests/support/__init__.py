"""Small vocabularies written in a few words, and other things that many tests need."""

import atexit
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import hypothesis
import rdflib

from descant import Source

ROOT = Path(__file__).parents[2]
EX = "https://example.org/"
MEDIA = "https://descant.example/samples/media/"
PLACES = "https://descant.example/samples/places/"
SKOS = "http://www.w3.org/2004/02/skos/core#"

# Seconds allowed for anything that must succeed. Only a hang should use them up, however busy the machine is.
PATIENCE = 180
# Whether this run has the slow tests. conftest.py sets it.
is_full_run = False

# All on one line, so that the first line of a test's own Turtle is line 2.
PREFIXES = (
    f"@prefix : <{EX}> . @prefix skos: <{SKOS}> . @prefix xl: <http://www.w3.org/2008/05/skos-xl#> . "
    "@prefix d: <https://descant.example/ontology#> . @prefix iso: <http://purl.org/iso25964/skos-thes#> . "
    "@prefix gvp: <http://vocab.getty.edu/ontology#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . "
    "@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix dct: <http://purl.org/dc/terms/> . "
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix sh: <http://www.w3.org/ns/shacl#> . "
    "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"
)
TAGS = {
    "BT": "skos:broader",
    "NT": "skos:narrower",
    "RT": "skos:related",
    "BTG": "d:broaderGeneric",
    "BTP": "d:broaderPartitive",
    "BTI": "d:broaderInstantial",
}


def turtle(text, name="test.ttl"):
    return Source(name, (PREFIXES + text).encode())


def thesaurus(links, more=""):
    """`oboe BT reed_instrument; top reed_instrument; lone` declares and labels each concept that it names."""
    names, lines = {}, []
    for words in filter(None, map(str.split, links.split(";"))):
        if words[0] == "top":
            lines += [f":{name} skos:topConceptOf :scheme ." for name in words[1:]]
            names |= dict.fromkeys(words[1:])
        elif len(words) == 3 and words[1] in TAGS:
            lines.append(f":{words[0]} {TAGS[words[1]]} :{words[2]} .")
            names |= dict.fromkeys(words[::2])
        else:
            names |= dict.fromkeys(words)
    lines += [f':{name} a skos:Concept ; skos:prefLabel "{name.replace("_", " ")}"@en .' for name in names]
    return turtle("\n".join([*lines, more]))


def case(name):
    return Source.from_path(ROOT / "tests" / "fixtures" / "cases" / "vocabularies" / name)


def short(uri):
    return uri and uri.removeprefix(EX)


def labels(items):
    return [item.prefLabel for item in items]


def triples(content, format="turtle"):
    """As rdflib reads them, with literals left as they were written."""
    normalizing, rdflib.NORMALIZE_LITERALS = rdflib.NORMALIZE_LITERALS, False
    try:
        return rdflib.Graph().parse(data=content, format=format)
    finally:
        rdflib.NORMALIZE_LITERALS = normalizing


def examples(count):
    """Gives a property test this many examples in a full run, and the first fifth of them otherwise."""
    return hypothesis.settings(max_examples=count if is_full_run else count // 5)


COMMAND = [sys.executable, "-m", "descant"]


def command(fresh=False):
    """What starts `descant`: a new interpreter if `fresh` or in a full run, and otherwise a preloaded fork."""
    return COMMAND if fresh or is_full_run else _preloaded_command()


@cache
def _preloaded_command():
    script, stack = str(Path(__file__).with_name("preloaded.py")), ExitStack()
    atexit.register(stack.close)
    address = f"{stack.enter_context(tempfile.TemporaryDirectory())}/socket"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    listener = stack.enter_context(subprocess.Popen([sys.executable, "-P", script, "listen", address], **pipes))
    assert listener.stdout.readline() == b"ready\n", "descant cannot be imported"
    return [sys.executable, "-IS", script, "run", address]


def run(*arguments, fresh=False, **options):
    options = {"capture_output": True, "encoding": "utf-8", "timeout": PATIENCE} | options
    return subprocess.run([*command(fresh), *map(str, arguments)], **options)
