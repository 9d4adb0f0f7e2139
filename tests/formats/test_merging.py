"""Several files make one graph, in which each file's blank nodes stay its own."""

import io
import zipfile
from itertools import permutations

import pytest
import rdflib
from hypothesis import given
from hypothesis import strategies as st

import descant
from descant import RuleSettings, Source, bundled
from descant.formats.reading import read
from descant.rdf.terms import to_ntriples
from descant.records.formats import read_records
from descant.validation.catalogue import catalogue
from descant.validation.own_shapes import own_shapes
from descant.validation.publishing import as_shacl
from support import EX, ROOT, SKOS, thesaurus, triples, turtle

LISTS = [Source.from_path(ROOT / f"tests/fixtures/cases/vocabularies/list-{number}.ttl") for number in (1, 2)]


def graph(*sources):
    return set(read(sources).graph)


def members(statements):
    """Returns the members of every ordered collection, each list as a string of one-letter names."""
    found = triples(to_ntriples(statements), "nt")
    assert all(len(list(found.objects(cell, rdflib.RDF.rest))) == 1 for cell in found.subjects(rdflib.RDF.first))
    heads = found.objects(None, rdflib.URIRef(f"{SKOS}memberList"))
    return sorted("".join(item[-1] for item in found.items(head)) for head in heads)


def collection(name, letters):
    return f":{name} skos:memberList ({' '.join(f':{letter}' for letter in letters)}) ."


def test_similar_lists_in_two_files_stay_separate():
    merged = graph(*LISTS)
    assert len(merged) == 34
    assert members(merged) == ["pabcdex", "qabcdey"]
    assert merged == graph(*reversed(LISTS)) == graph(*LISTS, *LISTS)


def test_so_do_those_in_an_archive_or_a_folder(store, tmp_path):
    (folder := tmp_path / "lists").mkdir()
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for number, source in enumerate(LISTS):
            archive.writestr(f"{number}.ttl", source.content)
            (folder / f"{number}.ttl").write_bytes(source.content)
    store.load("v", folder, accept_violations=True)
    assert graph(Source("v.nt", store.export("v", "ntriples"))) == graph(Source("v.nt", to_nt(graph(*LISTS))))
    assert len(store.export("v", "ntriples").splitlines()) == 34
    assert not store.load("v", Source("lists.zip", packed.getvalue()), accept_violations=True).diff.triplesAdded


def to_nt(statements):
    return to_ntriples(sorted(statements)).encode()


def test_files_that_do_not_clash_keep_the_labels_that_stores_hold():
    note = turtle(':a skos:note [ rdf:value "x" ] .')
    assert {s for s, _, _ in graph(note)} == {f"<{EX}a>", "_:b028db34547761b85"}
    assert graph(LISTS[0], note) == graph(LISTS[0]) | graph(note)
    assert graph(LISTS[0], LISTS[0]) == graph(LISTS[0])
    assert graph(*LISTS, note) == graph(*LISTS) | graph(note)


def test_a_note_that_two_files_state_alike_is_one_note():
    note = ':a skos:note [ rdf:value "x" ; dct:source [ rdfs:label "y" ] ] .'
    assert len(graph(turtle(note), turtle(f"{note} :b :p :c ."))) == 5


def test_a_list_keeps_its_labels_when_the_other_file_changes():
    ours, theirs = turtle(collection("one", "pabcdex")), [turtle(collection("two", f"qabcde{end}")) for end in "yz"]
    assert members(graph(ours, theirs[0]) & graph(ours, theirs[1])) == ["pabcdex"]


def test_a_blank_node_inside_a_triple_term_belongs_to_its_file():
    merged = graph(turtle(":a :p <<( _:n :q 1 )>> ."), turtle(":a :p <<( _:n :q 2 )>> ."))
    assert len({o.split()[1] for _, _, o in merged}) == 2


@given(st.lists(st.sets(st.sampled_from(["pabcdex", "qabcdey", "pabcdey", "aaaaaaaaa", "ab"])), min_size=2, max_size=3))
def test_every_list_is_read_once_and_whole_in_any_order_of_files(files):
    sources = [turtle(":a :p :b . " + " ".join(collection(letters, letters) for letters in sorted(f))) for f in files]
    merged = graph(*sources)
    assert members(merged) == sorted(set().union(*files))
    assert all(graph(*order) == merged for order in permutations(sources))


def test_the_built_in_shapes_are_kept_apart():
    apart = [graph(Source.from_path(path)) for path in bundled.SHAPES.glob("*.ttl")]
    assert len(catalogue().graph) == sum(map(len, apart))


def shape(name, letters):
    allowed = " ".join(f":{letter}" for letter in letters)
    return turtle(f":{name} sh:targetNode :x, :y ; sh:in ({allowed}) .", f"{name}.ttl")


ONE, TWO = shape("one", "pabcdex"), shape("two", "qabcdey")


def from_config(folder):
    (folder / "one.ttl").write_bytes(ONE.content)
    (folder / "rules.toml").write_text('shapes = ["one.ttl"]')
    return RuleSettings.from_file(folder / "rules.toml")


@pytest.mark.parametrize(
    "make",
    [
        lambda _: RuleSettings().with_shapes([ONE, TWO]),
        lambda _: RuleSettings().with_shapes([TWO]).with_shapes([ONE]),
        lambda _: RuleSettings().with_shapes([ONE, TWO]).with_shapes([ONE]),
        lambda folder: from_config(folder).with_shapes([TWO]),
    ],
    ids=["together", "in turn", "one again", "config"],
)
def test_shape_files_keep_their_own_lists(make, tmp_path):
    settings = make(tmp_path)
    assert len(set(settings.shapes.splitlines())) == 34
    findings = descant.validate(thesaurus("top x y"), settings=settings.limited_to(["one", "two"])).findings
    assert sorted((finding.rule, finding.focus) for finding in findings) == [("one", f"{EX}y"), ("two", f"{EX}x")]


def test_shapes_that_do_not_clash_are_stored_as_they_always_were():
    other = shape("other", "xy")
    assert RuleSettings().with_shapes([ONE, other]).shapes.encode() == to_nt(graph(ONE)) + to_nt(graph(other))


def test_own_shapes_are_published_apart_from_the_built_in_ones():
    copied = RuleSettings().with_shapes([Source("copy.ttl", as_shacl(RuleSettings()).replace(b"/rules/", b"/own/"))])
    built_in = {s for s, _, _ in catalogue().graph if s.startswith("_:")}
    assert built_in.isdisjoint(s for s, _, _ in own_shapes(copied.shapes).graph)


def test_records_in_two_files_keep_their_own_blank_nodes():
    files = [turtle(f'_:r dct:identifier "{id}" ; dct:title _:t . _:t rdf:value "Song {id}" .') for id in "ab"]
    titles = [[value.text for value in item.record["title"]] for item in read_records(files).items]
    assert titles == [["Song a"], ["Song b"]]
