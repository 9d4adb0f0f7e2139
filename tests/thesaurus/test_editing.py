import pytest

from descant import ConflictError, InputError, NotFoundError, RefusedError
from support import EX, labels, short, turtle

TAGS = {"untyped": "BT", "generic": "BTG", "partitive": "BTP", "instance": "BTI"}


@pytest.fixture
def edit(store):
    return lambda *operations, **options: store.edit("v", operations, **options)


@pytest.fixture
def hierarchy(store):
    """Every broader link, in the words that `thesaurus` takes."""

    def links():
        vocabulary = store.vocabulary("v")
        uris = [row["c"] for row in store.query("SELECT ?c { ?c a skos:Concept }").rows()]
        concepts = [vocabulary.concept(uri=uri) for uri in uris]
        return {f"{c.prefLabel} {TAGS[link.relation]} {link.prefLabel}" for c in concepts for link in c.broader}

    return links


def refused(edit, *operations):
    with pytest.raises(RefusedError) as caught:
        edit(*operations)
    return [(finding.rule, short(finding.focus)) for finding in caught.value.details["findings"]]


def insert(label, broader, narrower, **more):
    return {"op": "insert", "prefLabel": label, "lang": "en", "broader": broader, "narrower": narrower, **more}


@pytest.mark.slow
def test_the_goblet_drum_of_m658(store, loaded, edit, hierarchy):
    loaded("top drum; dümbelek BT drum")
    edit(insert("goblet drum", [f"{EX}drum"], [f"{EX}dümbelek"]))
    assert hierarchy() == {"goblet drum BT drum", "dümbelek BT goblet drum"}
    assert labels(store.vocabulary("v").concept("drum").narrower) == ["goblet drum"]


@pytest.mark.slow
def test_insert_removes_redundant_links_at_any_height_and_keeps_other_hierarchies(loaded, edit, hierarchy):
    loaded("top all other; mid BT all; low BT all; low BT other; deep BT low; deep BT side; side BT other")
    edit({"op": "removeLink", "uri": "deep", "relation": "broader", "target": "side"})
    edit({"op": "addLink", "uri": "deep", "relation": "broader", "target": "mid"})
    edit(insert("new", ["mid"], ["low"]))
    assert hierarchy() == {"mid BT all", "new BT mid", "low BT new", "low BT other", "deep BT low", "side BT other"}


@pytest.mark.slow
@pytest.mark.parametrize(("old", "upper"), [("BTG", "BTG"), ("BTP", "BTP"), ("BTI", "BTG"), ("BT", "BT")])
def test_insert_keeps_link_types(loaded, edit, hierarchy, old, upper):
    loaded(f"top high; low {old} high")
    edit(insert("mid", ["high"], ["low"]))
    assert hierarchy() == {f"low {old} mid", f"mid {upper} high"}


def test_insert_above_a_top_concept_takes_its_place(store, loaded, edit):
    loaded("top drum; snare BT drum")
    edit(insert("instrument", [], ["drum"]))
    vocabulary = store.vocabulary("v")
    assert [vocabulary.concept(name).topConceptOf for name in ("instrument", "drum")] == [[f"{EX}scheme"], []]


@pytest.mark.slow
def test_removing_a_link_removes_each_way_it_was_stated(loaded, edit, hierarchy):
    ways = ":b iso:broaderGeneric :a ; gvp:broader :a . :a iso:narrowerGeneric :b ."
    loaded("top a c; b BT a; a NT b; b BTG a; b BT c", ways)
    result = edit({"op": "removeLink", "uri": "a", "relation": "narrower", "target": "b"})
    assert (len(result.removed), result.added, hierarchy()) == (6, [], {"b BT c"})


def test_new_links_are_stated_as_the_source_states_its_own(loaded, edit):
    loaded("top a; a NT b", ":b iso:broaderGeneric :a .")
    added = edit({"op": "create", "prefLabel": "c", "uri": f"{EX}c", "broader": "a", "type": "partitive"}).added
    assert f"<{EX}a> <http://www.w3.org/2004/02/skos/core#narrower> <{EX}c> ." in added
    assert f"<{EX}c> <http://purl.org/iso25964/skos-thes#broaderPartitive> <{EX}a> ." in added


def test_create_with_no_broader_term_or_a_skipped_level_is_refused(loaded, edit):
    loaded("top reed; double_reed BT reed")
    oboe = {"op": "create", "prefLabel": "oboe", "uri": f"{EX}oboe"}
    assert refused(edit, oboe) == [("orphan", "oboe")]
    assert refused(edit, oboe | {"broader": ["double reed", "reed"]}) == [("next-broader", "oboe")]


def test_the_gate_sees_what_an_edit_breaks_elsewhere(loaded, edit):
    loaded("top a b; c BT a; d BT c; e BT d; e BT b; f BT d; f RT b")
    link = {"op": "addLink", "uri": "c", "relation": "broader", "target": "b"}
    assert refused(edit, link) == [("next-broader", "e"), ("related-in-hierarchy", "f")]
    assert refused(edit, {"op": "delete", "uri": "c"}) == [("orphan", "d")]
    assert {rule for rule, _ in refused(edit, {"op": "move", "uri": "c", "to": "e"})} >= {"cycle"}


def test_the_first_link_of_a_flat_list_makes_orphans_of_the_rest(loaded, edit):
    loaded("top a; b c")
    assert refused(edit, {"op": "addLink", "uri": "b", "relation": "broader", "target": "a"}) == [("orphan", "c")]


@pytest.mark.slow
def test_accepted_violations_do_not_block_edits_and_go_when_mended(loaded, edit):
    loaded("top a; b BT a; c BT b; c BT a")
    assert edit({"op": "setLabel", "uri": "c", "prefLabel": "sea"}).violations == 1
    assert edit({"op": "removeLink", "uri": "sea", "relation": "broader", "target": "a"}).violations == 0


@pytest.mark.slow
def test_a_batch_is_all_or_nothing_and_is_judged_at_its_end(store, loaded, edit, hierarchy):
    loaded("top a; b BT a")
    with pytest.raises(NotFoundError, match="Operation 2"):
        edit({"op": "addLabel", "uri": "a", "text": "x"}, {"op": "delete", "uri": "nothing"})
    assert store.vocabulary("v").version == 1
    edit({"op": "create", "prefLabel": "c"}, {"op": "addLink", "uri": "b", "relation": "narrower", "target": "c"})
    assert hierarchy() == {"b BT a", "c BT b"}


@pytest.mark.slow
def test_a_preview_shows_what_the_edit_then_does(store, loaded, edit):
    loaded("top a; b BT a", namespace=f"{EX}new/")
    operation = {"op": "create", "prefLabel": "B", "broader": ["a"]}
    preview = edit(operation, dry_run=True)
    assert (preview.written, store.vocabulary("v").version) == (False, 1)
    assert {finding.rule for finding in preview.findings} == {"duplicate-preflabel"}
    done = edit(operation)
    assert (done.added, done.created, done.version) == (preview.added, preview.created, 2)
    assert done.created[0].startswith(f"{EX}new/")
    assert not edit({"op": "create", "prefLabel": "orphan"}, dry_run=True).conforms


def test_an_edit_that_changes_nothing_makes_no_version(loaded, edit):
    loaded("top a; b BT a")
    result = edit({"op": "addLink", "uri": "a", "relation": "narrower", "target": "b"})
    assert (result.written, result.version) == (False, 1)


def test_labels_and_notes(store, loaded, edit):
    loaded("cello", ':cello skos:altLabel "violoncello"@en, "Cello"@de ; skos:scopeNote "Old."@en, "Alt."@de .')
    edit(
        {"op": "setLabel", "uri": "cello", "prefLabel": "violoncello", "keepAsVariant": True},
        {"op": "removeLabel", "uri": "cello", "text": "Cello"},
        {"op": "addLabel", "uri": "cello", "text": "vc", "kind": "notation"},
        {"op": "setNote", "uri": "cello", "text": 'Say "new".\n> .'},
    )
    found = store.vocabulary("v").concept(notation="vc")
    assert [(label.kind, label.text) for label in found.labels] == [("prefLabel", "violoncello"), ("altLabel", "cello")]
    assert {note.text for note in found.notes} == {"Alt.", 'Say "new".\n> .'}


def test_removing_a_label_removes_its_skos_xl_twin(store, loaded, edit):
    loaded("a", ':a skos:altLabel "x"@en ; xl:altLabel [ a xl:Label ; xl:literalForm "x"@en ] .')
    assert len(edit({"op": "removeLabel", "uri": "a", "text": "x"}).removed) == 4
    assert store.search("x").total == 0


@pytest.mark.slow
def test_move_keeps_the_type_and_can_leave_one_parent_only(loaded, edit, hierarchy):
    loaded("top a b c; x BTP a; x BTI b")
    edit({"op": "move", "uri": "x", "from": "a", "to": "c"})
    assert hierarchy() == {"x BTP c", "x BTI b"}


@pytest.mark.slow
def test_deprecating_lifts_the_narrower_concepts(store, loaded, edit, hierarchy):
    loaded("top a; old BT a; new BT a; kept BT old; both BT old; both BT new; old RT far; far BT a")
    edit({"op": "deprecate", "uri": "old", "replacedBy": "new"})
    assert hierarchy() == {"new BT a", "kept BT a", "both BT new", "far BT a"}
    old = store.vocabulary("v").concept("old")
    assert (old.deprecated, labels(old.replacedBy), old.related) == (True, ["new"], [])


@pytest.mark.slow
def test_merge(store, loaded, edit, hierarchy):
    more = (
        ':old skos:prefLabel "alt"@de ; skos:altLabel "former"@en ; skos:exactMatch <urn:x> . :set skos:member :old .'
    )
    loaded("top a z; b BT a; new BT b; old BT a; child BT old; child BT b; old RT z", more)
    edit({"op": "merge", "uri": "old", "into": "new"})
    assert hierarchy() == {"b BT a", "new BT b", "child BT new"}
    merged = store.vocabulary("v").concept("old")
    assert (short(merged.uri), merged.altLabels, labels(merged.related)) == ("new", ["former", "old"], ["z"])
    assert ([m.uri for m in merged.mappings], store.vocabulary("v").concept("new", lang="de").prefLabel) == (
        ["urn:x"],
        "alt",
    )
    assert store.query("SELECT ?m { [] skos:member ?m }").rows() == [{"m": f"{EX}new"}]


@pytest.mark.slow
def test_delete_takes_its_notes_and_closes_up_lists(store, loaded, edit):
    loaded("a b c", ":b skos:changeNote [ :about :b ; :by [ :name 'x' ] ] . :list skos:memberList ( :a :b :c ) .")
    edit({"op": "delete", "uri": "b"})
    assert store.vocabulary("v").info.triples == 9
    members = store.query("SELECT ?m { [] skos:memberList/rdf:rest*/rdf:first ?m }").rows()
    assert sorted(short(row["m"]) for row in members) == ["a", "c"]


@pytest.mark.slow
def test_a_concept_that_records_use_cannot_go_and_stays_findable(store, loaded, edit):
    loaded("top wind; hautboy BT wind; hautbois BT wind; oboe BT wind")
    store.load("records", turtle(":sonata dct:subject :hautboy ."), accept_violations=True)
    with pytest.raises(ConflictError, match="indexes 1 record"):
        edit({"op": "delete", "uri": "hautboy"})
    edit({"op": "merge", "uri": "hautboy", "into": "hautbois"})
    edit({"op": "deprecate", "uri": f"{EX}hautbois", "replacedBy": "oboe"})
    assert store.named_query("indexed-under", {"concept": f"{EX}wind"}).rows()[0]["resource"] == f"{EX}sonata"
    assert list(map(short, store.vocabulary("v").explode("wind").concepts[1].replaces)) == ["hautbois", "hautboy"]
    with pytest.raises(ConflictError):
        edit({"op": "delete", "uri": "oboe"})
    with pytest.raises(ConflictError):
        store.load("v", turtle(':wind a skos:Concept ; skos:prefLabel "wind"@en .'), local_edits="discard")


@pytest.mark.parametrize(
    ("operation", "kind", "says"),
    [
        ({"op": "explode"}, InputError, "one of create, insert"),
        ({"op": "create", "prefLabel": "x", "broder": ["a"]}, InputError, "broder"),
        ({"op": "create", "prefLabel": " "}, InputError, "prefLabel"),
        ({"op": "create", "prefLabel": "x", "lang": "en GB"}, InputError, "not a language tag"),
        ({"op": "create", "prefLabel": "x", "uri": "a> <b"}, InputError, "not an absolute IRI"),
        ({"op": "create", "prefLabel": "x", "uri": f"{EX}a"}, ConflictError, "already in use"),
        ({"op": "merge", "uri": "a", "into": "a"}, InputError, "another concept"),
        ({"op": "removeLabel", "uri": "a", "text": "x"}, NotFoundError, "no altLabel"),
        ({"op": "removeLink", "uri": "a", "relation": "related", "target": "b"}, NotFoundError, "no related link"),
        ({"op": "addLink", "uri": "a", "relation": "related", "target": "b", "type": "generic"}, InputError, "type"),
    ],
)
def test_a_bad_operation_names_its_fault(loaded, edit, operation, kind, says):
    loaded("a b")
    with pytest.raises(kind, match=says):
        edit(operation)


@pytest.mark.slow
def test_a_label_names_a_concept_as_the_batch_has_left_it(store, loaded, edit):
    loaded("resume a b", ':b skos:altLabel "c"@en .')
    edit(
        {"op": "create", "prefLabel": "résumé"},
        {"op": "setLabel", "uri": "a", "prefLabel": "c"},
        *({"op": "addNote", "uri": label, "text": "Meant."} for label in ("resume", "c")),
    )
    assert [short(row["c"]) for row in store.query("SELECT ?c { ?c skos:scopeNote [] } ORDER BY ?c").rows()] == [
        "a",
        "resume",
    ]
    with pytest.raises(ConflictError, match="names 2 concepts"):
        edit(*[{"op": "create", "prefLabel": "x"}] * 2, {"op": "delete", "uri": "x"})


@pytest.mark.slow
def test_removing_one_type_of_link(loaded, edit, hierarchy):
    loaded("top b; a BTG b; a BTP b")
    removal = {"op": "removeLink", "uri": "a", "relation": "broader", "target": "b"}
    with pytest.raises(NotFoundError, match="no instance broader link"):
        edit(removal | {"type": "instance"})
    assert (edit(removal | {"type": "partitive"}).violations, hierarchy()) == (0, {"a BTG b"})


def test_insert_leaves_a_concept_top_of_another_scheme(store, loaded, edit):
    loaded("top t; a BT t", ":a skos:topConceptOf :other .")
    edit(insert("mid", ["t"], ["a"]))
    assert store.vocabulary("v").concept("a").topConceptOf == [f"{EX}other"]


@pytest.mark.slow
def test_merging_into_a_grandchild_lifts_what_lies_between(loaded, edit, hierarchy):
    loaded("top all; drum BT all; frame BT drum; snare BT drum; tambourine BT frame")
    edit({"op": "merge", "uri": "drum", "into": "tambourine"})
    assert hierarchy() == {"frame BT all", "tambourine BT frame", "snare BT tambourine"}


@pytest.mark.slow
def test_merging_and_relabelling_keep_schemes_lists_and_what_is_said_of_labels(store, loaded, edit):
    more = """:old skos:inScheme :s ; xl:altLabel [ xl:literalForm "x"@en ; dct:source "one" ] .
        :new xl:prefLabel [ xl:literalForm "new"@en ; dct:source "two" ] . :list skos:memberList ( :old ) ."""
    loaded("old new", more)
    edit(
        {"op": "merge", "uri": "old", "into": "new"},
        {"op": "setLabel", "uri": "new", "prefLabel": "n", "keepAsVariant": True},
    )
    query = f"SELECT ?s {{ [] rdf:first ?c . ?c skos:inScheme <{EX}s> ; skosxl:altLabel/dct:source ?s }} ORDER BY ?s"
    assert store.query(query).rows() == [{"s": "one"}, {"s": "two"}]


def test_a_concept_that_was_never_typed_cannot_slip_out_of_the_rules(loaded, edit):
    loaded("top t; b BT t", ':a skos:prefLabel "a"@en ; skos:broader :t .')
    assert refused(edit, {"op": "removeLink", "uri": "a", "relation": "broader", "target": "t"}) == [("orphan", "a")]


def test_with_no_language_given_the_text_that_is_shown_is_replaced(store, loaded, edit):
    loaded(
        "x y",
        ':a a skos:Concept ; skos:prefLabel "a"@en-GB ; skos:note "Old." ; skos:scopeNote [ rdf:value "Old."@en ] .',
    )
    notes = ({"op": "setNote", "uri": "a", "kind": kind, "text": "New."} for kind in ("note", "scopeNote"))
    edit(*notes, {"op": "setLabel", "uri": "a", "prefLabel": "b"})
    found = store.vocabulary("v").concept("b")
    assert ([(label.text, label.lang) for label in found.labels], [n.text for n in found.notes]) == (
        [("b", "en-gb")],
        ["New."] * 2,
    )


@pytest.mark.slow
def test_another_vocabularys_notes_are_not_records(store, loaded, edit):
    source = turtle(
        ':a a skos:Concept ; skos:prefLabel "a" ; skos:changeNote [ :about :a ] . '
        ':b a skos:Concept ; skos:prefLabel "b" .'
    )
    loaded(source)
    store.load("copy", source)
    assert edit({"op": "delete", "uri": "a"}).concepts == 1
