"""No file, query or shape reads a local file or calls another server."""

import json
from contextlib import suppress

import pytest
import rdflib

import descant
from descant import InputError
from descant.formats.reading import read
from descant.records.formats import read_records
from support import EX, turtle
from support.canary import listening
from support.capped import count_own_findings

SECRET = "canary-sang"
RDF = f'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{EX}">'
XINCLUDE = '<x:include xmlns:x="http://www.w3.org/2001/XInclude" href="ADDRESS" parse="text"/>'


@pytest.fixture(scope="module")
def listener():
    with listening() as server:
        yield server


@pytest.fixture(params=["file", "listener"])
def canary(request, listener, tmp_path):
    """Gives an address that would yield this text. Nobody may call the listener."""

    def holding(text):
        (path := tmp_path / "canary.ttl").write_text(text)
        return path.as_uri() if request.param == "file" else listener.url

    listener.calls.clear()
    yield holding
    assert listener.calls == []


def test_the_listener_hears_what_plain_rdflib_asks(listener):
    with suppress(ValueError):
        list(rdflib.Graph().query(f"SELECT * {{ SERVICE <{listener.url}> {{ ?s ?p ?o }} }}"))
    assert listener.calls


@pytest.mark.parametrize(
    ("reader", "body"),
    [
        (lambda sources: list(read(sources).graph), f"{RDF}<r:Description><p>TEXT</p></r:Description></r:RDF>"),
        (read_records, "<mods><note>TEXT</note></mods>"),
        (read_records, '<record><leader/><controlfield tag="001">TEXT</controlfield></record>'),
    ],
    ids=["RDF/XML", "MODS", "MARCXML"],
)
def test_xml(canary, reader, body):
    declaration = f'<!ENTITY e "{SECRET}">'
    for held, prolog, text in [
        (SECRET, '<!DOCTYPE r [<!ENTITY e SYSTEM "ADDRESS">]>', "&e;"),
        (declaration, '<!DOCTYPE r [<!ENTITY % p SYSTEM "ADDRESS"> %p;]>', "&e;"),
        (declaration, '<!DOCTYPE r SYSTEM "ADDRESS">', "&e;"),
        (SECRET, "", XINCLUDE),
    ]:
        content = (prolog + body.replace("TEXT", text)).replace("ADDRESS", canary(held))
        try:
            outcome = reader([descant.Source("file", content.encode())])
        except InputError as refusal:
            outcome = refusal
        assert SECRET not in repr(outcome)


def test_json_ld_contexts(canary):
    address = canary(json.dumps({"@context": {"p": EX + SECRET}}))
    for context in (address, [address], {"@import": address}, {"p": {"@id": f"{EX}p", "@context": address}}):
        content = json.dumps({"@context": context, "@id": f"{EX}a", "p": {"p": 1}})
        with pytest.raises(InputError, match="never fetches"):
            read([descant.Source("file", content.encode())])


def test_queries(canary, samples):
    address = canary(f'<{EX}a> <{EX}p> "{SECRET}" .')
    assert samples.query(f"SELECT * FROM <{address}> {{ ?s ?p ?o }}").rows() == []
    assert samples.query(f"SELECT * FROM NAMED <{address}> {{ GRAPH ?g {{ ?s ?p ?o }} }}").rows() == []
    for query, says in [(f"LOAD <{address}>", "queries only"), (f"ASK {{ SERVICE <{address}> {{}} }}", "SERVICE")]:
        with pytest.raises(InputError, match=says):
            samples.query(query)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
def test_shapes_import_nothing(canary, engine):
    address = canary(turtle(":imported sh:targetNode :a ; sh:class :Nothing . :s sh:class :Nothing .").content.decode())
    shapes = f""":o a owl:Ontology ; owl:imports <{address}> . :s a sh:NodeShape ; sh:targetNode :a ;
        sh:js [ a sh:JSConstraint ; sh:jsFunctionName "f" ;
        sh:jsLibrary [ sh:jsLibraryURL "{address}"^^xsd:anyURI ] ] ."""
    assert count_own_findings(turtle(shapes), engine) == 0


@pytest.mark.parametrize("dataset", ["FROM <{}> {{ ?s <{}p> ?o }}", "FROM NAMED <{}> {{ GRAPH ?g {{ ?s <{}p> ?o }} }}"])
def test_shapes_load_no_graph(canary, dataset):
    query = "SELECT $this " + dataset.format(canary(f'<{EX}a> <{EX}p> "{SECRET}" .'), EX)
    with suppress(InputError):
        assert count_own_findings(turtle(f':s sh:targetNode :a ; sh:sparql [ sh:select "{query}" ] .'), None) == 0


@pytest.mark.parametrize(
    "shape",
    [
        'sh:targetNode :a ; sh:sparql [ sh:select "SELECT $this { CALL }" ]',
        """sh:targetNode :a ; sh:sparql [ sh:select "SELECT $this { BIND ('#' AS ?x) CALL }" ]""",
        'sh:targetNode :a ; sh:sparql [ sh:select "LOAD <ADDRESS>" ]',
        'sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this { CALL }" ] ; sh:class :C',
        'sh:targetNode :a ; sh:rule [ a sh:SPARQLRule ; sh:construct "CONSTRUCT { ?s ?p ?o } { CALL }" ] . '
        ':t sh:target [ a sh:SPARQLTarget ; sh:select "SELECT ?this { ?this a ?c }" ]',
    ],
    ids=["constraint", "after a hash", "load", "target", "rule"],
)
def test_shapes_call_no_service(canary, shape):
    shape = shape.replace("CALL", "SERVICE <ADDRESS> { ?s ?p ?o }").replace("ADDRESS", canary(SECRET))
    with pytest.raises(InputError, match=r"cannot be run.*(SERVICE|Expected)"):
        count_own_findings(turtle(f":s a sh:NodeShape ; {shape} ."), None)
