import pytest
from rdflib.compare import isomorphic

from descant import ConflictError, InputError, NotFoundError, ParseError, RefusedError, Source, StaleVersionError
from descant.formats.writing import SYNTAXES
from descant.rdf.graph import bulk_work
from descant.store.snapshots import staging
from support import EX, labels, thesaurus, triples, turtle

FIRST = thesaurus("top a; b BT a; c BT a")
RELABEL = [{"op": "setLabel", "uri": f"{EX}b", "prefLabel": "bee"}]


def told(diff):
    return [str(change) for change in diff.changes]


@pytest.mark.slow
@pytest.mark.parametrize("syntax", SYNTAXES, ids=lambda syntax: syntax.name)
def test_export_gives_the_triples_as_written(store, loaded, syntax):
    source = thesaurus("a NT b", ':a :n "780.10"^^xsd:decimal, "780.1"^^xsd:decimal, "07"^^xsd:int ; :p [ :q "é" ] .')
    exported = loaded(source).export(syntax.name)
    store.load("again", Source("f", exported), accept_violations=True)
    assert store.vocabulary("again").export(syntax.name).count(b"780.10") == 1
    assert isomorphic(triples(store.vocabulary("again").export("ntriples")), triples(source.content))


def test_a_refused_or_broken_load_changes_nothing(store, tmp_path):
    store.load("v", FIRST)
    before = sorted(path for path in tmp_path.rglob("*"))
    with pytest.raises(RefusedError):
        store.load("v", thesaurus("top a; b BT a; c"))
    with pytest.raises(ParseError):
        store.load("v", FIRST, turtle(":a :b"))
    with pytest.raises(InputError, match="nothing to load"):
        store.load("v", Source("empty.ttl", b""), accept_violations=True)
    assert sorted(tmp_path.rglob("*")) == before


def test_the_journal_keeps_the_file_byte_for_byte(store, tmp_path):
    saved = FIRST.content.decode().replace("\n", "\r\n").encode("utf-16")
    store.load("v", Source("f", saved))
    assert saved in [path.read_bytes() for path in (tmp_path / "store/journal/blobs").iterdir()]


@pytest.mark.parametrize("id", ["", "../x", "Upper", "a.b", "a" * 65, "a\n"])
def test_an_id_is_a_slug(store, id):
    with pytest.raises(InputError, match="cannot be an id"):
        store.load(id, FIRST)


@pytest.mark.slow
def test_history_and_diff(store):
    store.load("v", FIRST, author="publisher")
    store.edit("v", [*RELABEL, {"op": "move", "uri": "c", "to": "bee"}], author="editor", message="Tidy")
    store.edit("v", [{"op": "create", "prefLabel": "d", "broader": "a"}, {"op": "deprecate", "uri": "c"}])
    tidy = store.history("v").versions[1]
    assert (tidy.version, tidy.author, tidy.message, tidy.summary) == (
        2,
        "editor",
        "Tidy",
        {"relabelled": 1, "moved": 1},
    )
    assert told(store.diff("v", 1, 2)) == ['relabelled "bee": "b"@en -> "bee"@en', 'moved "c": BT "a" -> BT "bee"']
    assert told(store.diff("v")) == ['added "d": BT "a"', 'deprecated "c"']
    assert told(store.diff("v", 3, 2)) == ['removed "d"', 'restored "c": BT "bee"']
    with pytest.raises(NotFoundError, match="1 to 3"):
        store.diff("v", 1, 4)


@pytest.mark.slow
def test_rollback_is_a_new_version_across_edits_loads_and_deletion(store):
    store.load("v", FIRST)
    store.edit("v", RELABEL)
    second = store.vocabulary("v").export()
    store.load("v", thesaurus("other"), local_edits="discard", profile="skos")
    store.delete("v")
    assert store.vocabularies() == [] and store.query("SELECT * { ?s ?p ?o }").rows() == []
    assert store.rollback("v", 2).version == 5
    assert (store.vocabulary("v").export(), store.vocabulary("v").info.profile) == (second, "iso25964")
    store.rollback("v", 1)
    assert store.vocabulary("v").export() == store.export("v", version=1)
    assert [v.action for v in store.history("v").versions] == ["rollback", "rollback", "delete", "load", "edit", "load"]


@pytest.mark.slow
def test_a_rollback_passes_the_gate_too(store, loaded):
    loaded("top a; b BT a; c")
    store.edit("v", [{"op": "move", "uri": "c", "to": "a"}])
    with pytest.raises(RefusedError):
        store.rollback("v", 1)
    assert store.rollback("v", 1, accept_violations=True).violations == 1


def test_reloading_shows_what_changed_and_needs_no_second_acceptance(store, loaded):
    note = ':a skos:changeNote [ rdf:value "Made." ] .'
    loaded("top a; b BT a; lone", note)
    result = store.load("v", thesaurus("top a; lone; c BT a", note))
    assert (told(result.diff), result.violations) == (['added "c": BT "a"', 'removed "b"'], 1)


@pytest.mark.slow
def test_reloading_never_silently_discards_local_edits(store):
    store.load("v", FIRST)
    store.edit("v", RELABEL)
    newer = thesaurus("top a; b BT a; c BT a; d BT a")
    with pytest.raises(ConflictError) as caught:
        store.load("v", newer)
    assert [change.kind for change in caught.value.details["localEdits"]] == ["relabelled"]
    for _ in range(2):
        store.load("v", newer, local_edits="keep")
        assert labels(store.vocabulary("v").concept("a").narrower) == ["bee", "c", "d"]
    assert told(store.load("v", newer, local_edits="discard").diff) == ['relabelled "b": "bee"@en -> "b"@en']


def test_a_file_that_has_taken_up_the_local_edits_just_loads(store):
    store.load("v", FIRST)
    store.edit("v", RELABEL)
    assert store.load("v", Source("f", store.vocabulary("v").export())).diff.changes == []


def test_a_write_can_insist_on_the_version_it_saw(store):
    store.load("v", FIRST, if_version=0)
    store.edit("v", RELABEL, if_version=1)
    for write in (
        lambda: store.edit("v", RELABEL, if_version=1),
        lambda: store.load("v", FIRST, if_version=0),
        lambda: store.rollback("v", 1, if_version=1),
        lambda: store.delete("v", if_version=1),
    ):
        with pytest.raises(StaleVersionError):
            write()


@pytest.mark.slow
def test_a_triple_stays_in_sparql_while_any_vocabulary_or_spelling_has_it(store):
    source = thesaurus("a", ':a skos:notation "1.0"^^xsd:decimal, "1.00"^^xsd:decimal ; skos:altLabel "x"@en .')
    store.load("one", source)
    store.load("two", source)
    gone = [
        {"op": "removeLabel", "uri": "a", "text": "x"},
        {"op": "removeLabel", "uri": "a", "text": "1.0", "kind": "notation"},
    ]
    store.edit("one", gone)
    query = "SELECT ?o { ?s skos:altLabel|skos:notation ?o } ORDER BY STR(?o)"
    assert store.query(query).rows() == [{"o": "1"}, {"o": "x"}]
    assert store.query(query, vocab="one").rows() == [{"o": "1"}]


@pytest.mark.slow
def test_edits_are_folded_into_the_main_index(store, monkeypatch):
    monkeypatch.setattr(staging, "RECENT_NODES", 2)
    store.load("v", FIRST)
    for name in ("d1", "d2", "d3"):
        store.edit("v", [{"op": "create", "prefLabel": name, "broader": "a"}])
    store.edit("v", [{"op": "delete", "uri": "d2"}])
    assert labels(store.search("d").results) == ["d1", "d3"]


def test_a_snapshot_as_an_rdflib_graph(samples):
    query = "SELECT ?n { [] <http://www.w3.org/2004/02/skos/core#narrower> ?n }"
    assert len(samples.graph("places").query(query)) == len(samples.query(query, vocab="places").rows()) > 0
    assert len(samples.graph()) == sum(
        len(samples.graph(each.id)) for each in (*samples.vocabularies(), *samples.collections())
    )


@pytest.mark.slow
def test_a_removed_link_stays_removed_however_the_publisher_states_it(store):
    store.load("v", thesaurus("top a b; c BT a; c BT b"))
    store.edit("v", [{"op": "removeLink", "uri": "c", "relation": "broader", "target": "a"}])
    newer = thesaurus("top a b; a NT c; c BTG a; c BT b")
    with pytest.raises(ConflictError):
        store.load("v", newer)
    store.load("v", newer, local_edits="keep")
    assert labels(store.vocabulary("v").concept("c").broader) == ["b"]


def test_edits_cannot_be_kept_on_a_concept_that_the_publisher_dropped(store):
    store.load("v", FIRST)
    store.edit("v", [{"op": "create", "prefLabel": "kid", "broader": "b"}])
    with pytest.raises(ConflictError, match="build on 'b'"):
        store.load("v", thesaurus("top a; c BT a"), local_edits="keep")


def test_a_diff_tells_of_tops_and_replacements(store, loaded):
    loaded("a b old", ":old owl:deprecated true ; dct:isReplacedBy :a .")
    newer = thesaurus("top a; b old", ":old owl:deprecated true ; dct:isReplacedBy :b .")
    assert told(store.load("v", newer).diff) == ['deprecated "old": USE "b"', f'moved "a": + top of <{EX}scheme>']


@pytest.mark.parametrize("syntax", SYNTAXES, ids=lambda syntax: syntax.name)
def test_export_spells_language_tags_as_the_file_did(loaded, syntax):
    exported = loaded("a", r':a skos:altLabel "x"@en-GB, "y"@zh-hant, "say \"z\"@en-gb ." .').export(syntax.name)
    assert [exported.count(tag) for tag in (b"en-GB", b"zh-hant", b"en-gb")] == [1, 1, 1]


@pytest.mark.slow
def test_an_edit_releases_the_old_snapshot_without_the_garbage_collector(store):
    store.load("v", FIRST)
    with bulk_work():
        for text in ("one", "two", "three"):
            store.edit("v", [{"op": "addLabel", "uri": "b", "text": text}], dry_run=True)
            store.edit("v", [{"op": "addLabel", "uri": "b", "text": text}])
        assert len(list(store.path.glob("snapshots/*/manifest.json"))) == 1
