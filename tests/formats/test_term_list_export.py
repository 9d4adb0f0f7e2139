import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

import descant
from descant.formats import exporting
from descant.formats.reading import read
from descant.formats.term_lists.entries import tidy
from descant.formats.term_lists.fields import FIELDS
from descant.rdf.graph import Graph
from descant.rdf.namespaces import DCT, RDF, SKOS
from descant.rdf.terms import is_literal, literal, plain, with_text
from descant.thesaurus.entailment import entail
from support import EX, ROOT, run, thesaurus
from support.server import AUTHORIZED
from support.term_lists import listing

CARRIED = {field.predicate for field in FIELDS} - {SKOS.topConceptOf}
TAGGED, TABLE = ROOT / "data/dances.txt", ROOT / "data/dances.csv"


def carried(graph):
    """What a term list can say of the concepts, with text as it reads back."""
    concepts = set((graph := entail(graph)).instances(SKOS.Concept, by=RDF.type))
    triples = ((s, p, o) for s, p, o in graph if s in concepts and p in CARRIED)
    return {(s, p, with_text(o, tidy(plain(o))) if is_literal(o) else o) for s, p, o in triples}


def read_back(graph, format):
    content = exporting.write_term_list(entail(graph), format, None)
    assert carried(read([listing(content)]).graph) == carried(graph), content.decode()
    return content.decode("utf-8-sig")


@pytest.mark.parametrize("format", exporting.TERM_LISTS)
@pytest.mark.parametrize("sample", ["places.ttl", "media.ttl"])
def test_a_sample_reads_back(sample, format):
    read_back(read([descant.Source.from_path(ROOT / "data" / sample)]).graph, format)


AWKWARD = [*"=+-@'\"|;,\\#<[{\n\t é", "BT: ", "NT ", "Term", "a", "A", "yes", "http://x", "---", "@prefix ", "```"]
TEXTS = st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=4).map("".join).filter(str.strip)
LITERALS = st.builds(literal, TEXTS, st.sampled_from([None, "en", "en", "fr-ca"]))
NODES = st.sampled_from([f"<{EX}{name}>" for name in ("a", "b", "c;d")])
STATEMENTS = (
    st.tuples(NODES, st.sampled_from([SKOS.prefLabel, SKOS.prefLabel, SKOS.altLabel, SKOS.scopeNote]), LITERALS)
    | st.tuples(NODES, st.sampled_from([SKOS.notation, DCT.identifier]), st.builds(literal, TEXTS))
    | st.tuples(NODES, st.sampled_from([SKOS.broader, SKOS.narrower, SKOS.related, SKOS.closeMatch]), NODES)
)


@given(st.lists(STATEMENTS, min_size=1, max_size=12))
def test_any_text_reads_back_and_no_cell_is_a_formula(triples):
    names = {(s, tidy(plain(o))) for s, p, o in triples if p == SKOS.prefLabel}
    kept = [(s, p, o) for s, p, o in triples if p != SKOS.altLabel or (s, tidy(plain(o))) not in names]
    types = [(s, RDF.type, SKOS.Concept) for s, _, _ in triples]
    read_back(Graph(triples + types), "tagged")
    graph = Graph(kept + types)
    cells = [cell for row in csv.reader(io.StringIO(read_back(graph, "csv"))) for cell in row]
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@\t\r"))]


def test_tagged_text_has_reciprocals_and_references(loaded):
    vocabulary = loaded("top reed; oboe BTG reed", ':oboe skos:altLabel "hautboy"@en, "Oboe"@de .')
    assert vocabulary.export("tagged").decode() == (
        "hautboy\n  USE:  oboe\n\n"
        f"oboe\n  UF:   hautboy\n  UF@de: Oboe\n  BTG:  reed\n  LANG: en\n  URI:  {EX}oboe\n\n"
        f"reed\n  TT:   reed\n  NTG:  oboe\n  LANG: en\n  URI:  {EX}reed\n"
    )


def test_any_version_exports(store):
    store.load("v", thesaurus("top reed; oboe BT reed"))
    first = store.vocabulary("v").export("csv")
    assert first.decode("utf-8-sig").split() == [
        "uri,prefLabel@en,top,broader",
        f"{EX}oboe,oboe,,reed",
        f"{EX}reed,reed,reed,",
    ]
    store.edit("v", [{"op": "create", "prefLabel": "shawm", "broader": ["reed"]}])
    assert store.export("v", "csv", version=1) == first != store.export("v", "csv")


def test_a_vocabulary_mints_in_its_own_namespace_and_remembers_it(store):
    store.load("one", TABLE)
    store.load("two", TABLE, namespace=EX, language="en")
    assert store.vocabulary("one").concept("Tango").uri.startswith("https://descant.example/concepts/one/t")
    assert store.load("two", TAGGED).diff.changes == []
    store.rebuild()
    assert store.vocabulary("two").concept("Tango").uri.startswith(EX)
    assert store.vocabulary("two").info.languages == ["en"]
    assert descant.diff(listing(store.export("two")), TABLE).changes == []


def test_a_download_mints_as_the_file_does_and_a_base_is_a_namespace():
    def subjects(name, base):
        return read([descant.Source(name, TABLE.read_bytes(), base)]).graph.subjects()

    assert subjects(f"{EX}d.csv", f"{EX}d.csv") == subjects("d.csv", None)
    assert all(subject.startswith(f"<{EX}dances/t") for subject in subjects("d.csv", f"{EX}dances"))


def test_fix_converts_and_says_what_it_left_out():
    table = listing("Term,Broader,Owner\nA,,Jo\nB,A\nC,A|B\n")
    fixed = descant.fix(table, format="turtle", language="en")
    assert descant.validate(listing(fixed.content)).conforms and not descant.validate(table).conforms
    assert [repair.message for repair in fixed.left] == ['These columns were not read: "Owner" (1).']
    with pytest.raises(descant.InputError, match="not RDF"):
        descant.fix(table)


def test_the_command_goes_by_the_name_of_the_output(samples, samples_path, tmp_path):
    assert run("export", "places", "--output", tmp_path / "p.txt", "--store", samples_path).returncode == 0
    assert (tmp_path / "p.txt").read_bytes() == samples.vocabulary("places").export("tagged")


@pytest.mark.slow
def test_over_http(writable):
    assert writable.post("/api/validate", content=TAGGED.read_bytes()).json()["concepts"] == 7
    assert writable.put("/api/vocabularies/dances", content=TABLE.read_bytes(), headers=AUTHORIZED).status_code == 201
    tagged = writable.get("/api/vocabularies/dances/export?format=tagged")
    assert tagged.headers["content-type"] == "text/plain; charset=utf-8" and "  NT:   Bourrée\n" in tagged.text
    table = writable.get("/api/vocabularies/dances/export", headers={"Accept": "text/csv"})
    assert table.headers["content-type"] == "text/csv; charset=utf-8"
    again = writable.put("/api/vocabularies/dances", content=table.content, headers=AUTHORIZED).json()
    assert (again["concepts"], again["diff"]["changes"]) == (7, [])
