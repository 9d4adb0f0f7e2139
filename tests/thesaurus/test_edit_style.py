"""Edits write labels, notes, notations and dates as the vocabulary does."""

import random
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import pytest

from descant import ConflictError, InputError, NotFoundError, Source
from descant.rdf.namespaces import SKOSXL, XSD, shorten
from descant.rdf.terms import from_ntriples, to_ntriples
from descant.thesaurus.editing import dates
from descant.thesaurus.editing.editor import Editor
from descant.thesaurus.editing.operations import parse
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.properties import XL_LABELS
from support import EX, turtle

CASES = Path(__file__).parents[1] / "fixtures" / "cases" / "vocabularies"
TODAY = '"2031-03-04"^^xsd:date'
CONCEPT = "a skos:Concept ; skos:topConceptOf :s"
XL = f"""
    :a {CONCEPT} ; xl:prefLabel :la ; xl:altLabel :lv .
    :la a xl:Label ; xl:literalForm "animls"@en ; dct:source "one" .
    :lv a xl:Label ; xl:literalForm "beests"@en ; dct:source "two" .
"""
BLANK = f"""
    :a {CONCEPT} ; xl:prefLabel [ xl:literalForm "a"@en ] ;
        xl:altLabel [ xl:literalForm "beests"@en ; dct:source "two" ] .
"""
VARIANTS_TWICE = f"""
    :a {CONCEPT} ; skos:prefLabel "a"@en ; skos:altLabel "v"@en ; xl:altLabel [ a xl:Label ; xl:literalForm "v"@en ] .
"""
DATED = f"""
    :s a skos:ConceptScheme ; dct:modified "2020-01-01"^^xsd:date .
    :a {CONCEPT} ; skos:prefLabel "a"@en ; dct:created "2019-01-01"^^xsd:date ; dct:modified "2020-01-01"^^xsd:date .
    :b {CONCEPT} ; skos:prefLabel "b"@en ; dct:modified "2020-01-01"^^xsd:date .
"""


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    monkeypatch.setattr(dates, "now", lambda: datetime(2031, 3, 4, 23, 6, 7, 890000, UTC))


def brief(line):
    """Shortens an N-Triples line. Minted concepts are C, minted labels and notes L, and blank nodes _."""

    def term(text):
        if text.startswith("<https://descant.example/concepts/"):
            return "C" if "/v/c" in text else "L"
        text, mark, datatype = text.partition("^^")
        return "_" if text[0] == "_" else shorten(text.replace(f"<{EX}", "<:")).strip("<>") + mark + shorten(datatype)

    return " ".join(map(term, from_ntriples(line)))


@pytest.fixture
def edit(store):
    """Makes an edit, and returns the triples added and those removed."""

    def run(*operations):
        result = store.edit("v", operations)
        return set(map(brief, result.added)), set(map(brief, result.removed))

    return run


def stated(store):
    return sorted(map(brief, store.export("v", "ntriples").decode().splitlines()))


def told(store):
    return [str(change) for change in store.diff("v").changes]


def relabel(text, **more):
    return {"op": "setLabel", "uri": f"{EX}a", "prefLabel": text, **more}


def variant(op, text, **more):
    return {"op": f"{op}Label", "uri": f"{EX}a", "text": text, **more}


@pytest.mark.slow
def test_mending_a_typo_keeps_the_label_resource(store, edit):
    store.load("v", CASES / "xl-label-edit.ttl")
    result = store.edit("v", [{"op": "setLabel", "uri": "animls", "prefLabel": "animals"}])
    form = '<http://example.org/v/la> <http://www.w3.org/2008/05/skos-xl#literalForm> "{}"@en .'
    assert (result.added, result.removed) == ([form.format("animals")], [form.format("animls")])
    assert told(store) == list(map(str, result.diff.changes)) == ['relabelled "animals": "animls"@en -> "animals"@en']
    added, _ = edit(
        {"op": "create", "prefLabel": "cats", "broader": "animals"}, {"op": "addLabel", "uri": "cats", "text": "puss"}
    )
    assert {each for each in added if "Label" in each or "Form" in each} == {
        *("C skosxl:prefLabel L", "C skosxl:altLabel L", "L rdf:type skosxl:Label"),
        *('L skosxl:literalForm "cats"@en', 'L skosxl:literalForm "puss"@en'),
    }
    assert told(store) == ['added "cats": BT "animals"']


@pytest.mark.slow
def test_each_kind_of_label_has_its_own_style(loaded, edit):
    loaded(turtle(VARIANTS_TWICE))
    assert edit(relabel("un", lang="fr"))[0] == {':a skos:prefLabel "un"@fr'}

    def twice(text):
        xl = {":a skosxl:altLabel _", "_ rdf:type skosxl:Label", f'_ skosxl:literalForm "{text}"@en'}
        return {f':a skos:altLabel "{text}"@en', *xl}

    assert edit(variant("add", "w"))[0] == twice("w")
    assert edit(relabel("v", keepAsVariant=True)) == (
        {':a skos:prefLabel "v"@en', *twice("a")},
        {':a skos:prefLabel "a"@en', *twice("v")},
    )


def test_labels_that_change_places_keep_their_own_resources(loaded, edit):
    loaded(turtle(XL))
    assert edit(relabel("beests", keepAsVariant=True)) == (
        {":a skosxl:prefLabel :lv", ":a skosxl:altLabel :la"},
        {":a skosxl:prefLabel :la", ":a skosxl:altLabel :lv"},
    )


@pytest.mark.slow
def test_a_merge_passes_on_resources_and_a_shared_one_is_copied_before_it_changes(store, loaded, edit):
    loaded(turtle(XL + f':b {CONCEPT} ; xl:prefLabel :lb . :lb a xl:Label ; xl:literalForm "b"@en .'))
    added, _ = edit({"op": "merge", "uri": "animls", "into": "b"})
    assert {each for each in added if "Label" in each} == {":b skosxl:altLabel :la", ":b skosxl:altLabel :lv"}
    assert edit({"op": "reviseLabel", "uri": "b", "text": "animls", "newText": "animals"}) == (
        {":b skosxl:altLabel L", "L rdf:type skosxl:Label", 'L dct:source "one"', 'L skosxl:literalForm "animals"@en'},
        {":b skosxl:altLabel :la"},
    )
    assert store.vocabulary("v").concept(uri=f"{EX}a").prefLabel == "animls"


@pytest.mark.slow
def test_sub_properties_and_inverse_links_are_followed(store, loaded, edit):
    declared = ":text rdfs:subPropertyOf xl:literalForm . :variantOf owl:inverseOf xl:altLabel ."
    loaded("top a b", declared + ':x :text "x"@en ; :variantOf :a , :b . :y :text "y"@en ; :variantOf :a .')
    assert edit(variant("add", "z"))[0] == {"L :variantOf :a", 'L :text "z"@en'}
    assert edit(variant("revise", "y", newText="why")) == ({':y :text "why"@en'}, {':y :text "y"@en'})
    assert told(store) == ['variants "a": altLabel "y"@en -> altLabel "why"@en']
    assert edit(variant("remove", "why"))[1] == {":y :variantOf :a", ':y :text "why"@en'}
    assert edit(variant("remove", "x"))[1] == {":x :variantOf :a"}
    assert [hit.uri for hit in store.search("x").results] == [f"{EX}b"]


def test_a_special_kind_of_variant_is_kept_and_not_spread(loaded, edit):
    loaded("top a", ':acronym rdfs:subPropertyOf skos:altLabel . :a :acronym "UNO"@en .')
    assert edit(variant("revise", "UNO", newText="UN"), variant("add", "nations"))[0] == {
        ':a :acronym "UN"@en',
        ':a skos:altLabel "nations"@en',
    }


def test_a_resource_with_several_languages_loses_only_the_one(loaded, edit):
    loaded("top a", ':a xl:altLabel :l . :l xl:literalForm "x"@en , "y"@fr .')
    assert edit(variant("remove", "x")) == (set(), {':l skosxl:literalForm "x"@en'})


@pytest.mark.slow
def test_repetitions_of_a_label_change_with_it(store, loaded, edit):
    loaded(turtle(XL + ':a rdfs:label "animls"@en ; dct:identifier "animls"@en . :la gvp:term "animls"@en .'))
    added, removed = edit(relabel("animals"))
    assert (len(added), len(removed), len(told(store))) == (3, 3, 1)
    assert ':a rdfs:label "animals"@en' in added


@pytest.mark.parametrize(
    ("datatype", "text", "written"), [(":code", "B2", '"B2"^^<' + EX + "code>"), ("xsd:int", "B2", '"B2"')]
)
def test_a_notation_takes_the_vocabularys_datatype_if_it_can(loaded, edit, datatype, text, written):
    loaded("top a", f':a skos:notation "1"^^{datatype} .')
    assert edit(variant("add", "1", kind="notation")) == (set(), set())
    assert edit(variant("add", text, kind="notation"))[0] == {f":a skos:notation {written}"}
    (revised,), _ = edit(variant("revise", "1", kind="notation", newText="3"))
    assert revised.startswith(':a skos:notation "3"^^')


@pytest.mark.slow
def test_a_note_keeps_its_resource_and_datatype(store, loaded, edit):
    notes = ':a skos:scopeNote :n ; skos:example "<b>x</b>"^^rdf:HTML . :n rdf:value "Old."@en , "Alt."@de ; :by "me" .'
    loaded("top a b", notes)
    assert edit({"op": "setNote", "uri": "a", "text": "New."}) == (
        {':n rdf:value "New."@en'},
        {':n rdf:value "Old."@en'},
    )
    assert told(store) == ['notes "a": scopeNote "Old."@en -> scopeNote "New."@en']
    assert edit({"op": "removeNote", "uri": "a", "text": "Alt."})[1] == {':n rdf:value "Alt."@de'}
    assert edit({"op": "addNote", "uri": "b", "text": "B."})[0] == {":b skos:scopeNote L", 'L rdf:value "B."@en'}
    added, _ = edit({"op": "setNote", "uri": "a", "kind": "example", "text": "1 < 2"})
    assert added == {':a skos:example "1 &lt; 2"^^rdf:HTML'}
    assert edit({"op": "removeNote", "uri": "a", "kind": "example", "text": "1 < 2"}) == (set(), added)


@pytest.mark.parametrize(
    ("typed", "added"),
    [
        ({"beests": "beasts"}, {':lv skosxl:literalForm "beasts"@en'}),
        ({"beests": "animls", "animls": "beests"}, {":a skosxl:prefLabel :lv", ":a skosxl:altLabel :la"}),
        ({"beests": "", "animls": "beests"}, {":a skosxl:prefLabel :lv"}),
    ],
)
def test_the_form_keeps_each_label_with_its_resource(store, loaded, edit, typed, added):
    loaded(turtle(XL))
    was = store.drafting("v").form("animls").concept
    texts = [text | {"text": typed.get(text["text"], text["text"])} for text in was["texts"]]
    assert edit(*store.drafting("v").from_form(was | {"texts": texts}, was))[0] == added


@pytest.mark.slow
def test_an_edit_renews_only_the_dates_that_the_vocabulary_uses(store, edit):
    store.load("v", CASES / "other-properties.ttl")
    added, removed = edit({"op": "create", "prefLabel": "amethyst", "broader": "quartz"})
    assert ({each for each in added if "dct:" in each}, removed) == ({f"C dct:modified {TODAY}"}, set())
    added, removed = edit({"op": "addLabel", "uri": "quartz", "text": "silica"})
    assert any(each.endswith(f"a dct:modified {TODAY}") for each in added) and len(removed) == 1
    assert told(store) == ['variants "quartz": + altLabel "silica"@en']


@pytest.mark.slow
def test_new_concepts_and_the_scheme_are_dated_and_a_rollback_restores_all(store, loaded, edit):
    loaded(turtle(DATED))
    before = stated(store)
    assert edit(relabel("a"), variant("add", "x"), variant("remove", "x")) == (set(), set())
    added, _ = edit({"op": "create", "prefLabel": "c", "broader": "a"}, {"op": "delete", "uri": "b"})
    assert {each for each in added if "dct:" in each} == {
        f"{start} {TODAY}" for start in ("C dct:created", "C dct:modified", ":s dct:modified")
    }
    store.rollback("v", 1)
    assert stated(store) == before


def test_a_reworded_label_dates_itself_and_its_concept(loaded, edit):
    loaded(turtle(XL + ':a dct:modified "2020-01-01" . :lv dct:created "2020" ; dct:modified "2020" .'))
    added, _ = edit(relabel("animals"), variant("add", "fauna"))
    assert {each for each in added if "dct:" in each} == {
        *(':a dct:modified "2031-03-04"', ':la dct:modified "2031"', 'L dct:created "2031"', 'L dct:modified "2031"')
    }


def test_a_log_of_dates_is_added_to(loaded, edit):
    loaded("top a", ':a dct:modified "2020-01-01"^^xsd:date , "2021-01-01"^^xsd:date .')
    assert edit(variant("add", "x")) == ({':a skos:altLabel "x"@en', f":a dct:modified {TODAY}"}, set())


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        ("2016-09-06T03:28:18.000Z", "2031-03-04T23:06:07.890Z"),
        ("2016-10-26T15:02:18+02:00", "2031-03-05T01:06:07+02:00"),
        ("2016-10-26T15:02:18", "2031-03-04T23:06:07"),
        ("2016-10-26 15:02", "2031-03-04 23:06"),
        ("2016-10-26-05:00", "2031-03-04-05:00"),
        ("20161026", "20310304"),
        ("26.10.2016", "04.03.2031"),
        ("2016-10", "2031-03"),
        ("03/04/2016", "2031-03-04"),
    ],
)
def test_a_date_is_written_like_the_example(example, expected):
    assert dates.written_like(f'"{example}"', dates.now()) == f'"{expected}"'


@pytest.mark.slow
def test_the_dates_of_an_empty_scheme_turn_dates_on(store, edit):
    scheme = turtle(":s a skos:ConceptScheme .\n").content + to_ntriples(dates.of_new_scheme(f"<{EX}s>")).encode()
    store.load("v", Source("new.ttl", scheme), accept_violations=True, language="en")
    for label in ("one", "two"):
        added, _ = edit({"op": "create", "prefLabel": label, "scheme": f"{EX}s", "top": True})
        assert {f"C dct:created {TODAY}", f"C dct:modified {TODAY}"} <= added
        store.rebuild()


@pytest.mark.slow
def test_dates_alone_are_no_local_edits(store, loaded, edit):
    loaded(turtle(DATED))
    edit(variant("add", "x"))
    store.load("v", turtle(DATED + ':a skos:altLabel "x"@en .'))
    assert not [each for each in stated(store) if TODAY in each]


@pytest.mark.slow
@pytest.mark.parametrize(("theirs", "kept"), [("2025-05-05", "2031-03-04"), ("2040-01-01", "2040-01-01")])
def test_kept_edits_leave_the_later_date_of_modification(store, loaded, edit, theirs, kept):
    loaded(turtle(DATED))
    edit(variant("add", "x"))
    for _ in range(2):
        store.load("v", turtle(DATED.replace("2020-01-01", theirs)), local_edits="keep")
        assert [each for each in stated(store) if "modified" in each] == [
            f'{node} dct:modified "{date}"^^{shorten(XSD.date)}'
            for node, date in ((":a", kept), (":b", theirs), (":s", kept))
        ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "source", [XL, BLANK, VARIANTS_TWICE.replace('"v"', '"beests"')], ids=["iri", "blank", "twice"]
)
@pytest.mark.parametrize(
    "operation",
    [
        variant("revise", "beests", newText="beasts"),
        variant("remove", "beests"),
        variant("add", "x"),
        relabel("beests"),
    ],
    ids=lambda operation: operation["op"],
)
def test_label_edits_are_followed_into_the_next_file(store, loaded, edit, source, operation):
    loaded(turtle(source))
    edit(operation)
    edited, exported = store.vocabulary("v").concept(uri=f"{EX}a").labels, store.export("v")
    # Other provenance gives a blank node another identity.
    next_file = turtle(source.replace('"two"', '"2"').replace("[ a xl:Label ;", '[ dct:source "2" ;'))
    with pytest.raises(ConflictError) as caught:
        store.load("v", next_file)
    assert {change.kind for change in caught.value.details["localEdits"]} <= {"variants", "relabelled"} != set()
    store.load("v", next_file, local_edits="keep")
    assert store.vocabulary("v").concept(uri=f"{EX}a").labels == edited
    if operation["op"] == "reviseLabel":
        assert store.query("SELECT ?s { ?c skosxl:altLabel/dct:source ?s }").rows() == [{"s": "2"}]
    # A publisher who adopts the edit names the resources in their own way.
    store.load("v", Source("adopted.ttl", exported.replace(b"descant.example/concepts", b"example.org/theirs")))
    assert store.vocabulary("v").concept(uri=f"{EX}a").labels == edited


def test_a_label_that_both_sides_reworded_is_a_clash(store, loaded, edit):
    loaded(turtle(XL))
    edit(variant("revise", "beests", newText="beasts"))
    with pytest.raises(ConflictError, match="changed here to 'beasts' is 'brutes'"):
        store.load("v", turtle(XL.replace("beests", "brutes")), local_edits="keep")


STYLES = {
    "plain": ':{c} skos:{kind} "{text}"@en .',
    "blank": ':{c} xl:{kind} [ xl:literalForm "{text}"@en ] .',
    "shared": ':{c} xl:{kind} :l{text} . :l{text} xl:literalForm "{text}"@en ; dct:modified "2020" .',
    "both": ':{c} skos:{kind} "{text}"@en ; rdfs:label "{text}"@en ; xl:{kind} [ xl:literalForm "{text}"@en ] .',
    "inverse": ':l{text} :{kind}Of :{c} ; :text "{text}"@en . :{kind}Of owl:inverseOf xl:{kind} . '
    ":text rdfs:subPropertyOf xl:literalForm .",
}


def random_label_edit(rng):
    uri, text, other = EX + rng.choice("abc"), *rng.sample("uvwx", 2)
    kind, new_kind = (rng.choice(["altLabel", "altLabel", "hiddenLabel"]) for _ in range(2))
    return rng.choice(
        [
            {"op": "setLabel", "uri": uri, "prefLabel": text, "keepAsVariant": rng.random() < 0.5},
            {"op": rng.choice(["addLabel", "removeLabel"]), "uri": uri, "text": text, "kind": kind},
            {"op": "reviseLabel", "uri": uri, "text": text, "kind": kind, "newText": other, "newKind": new_kind},
            {"op": "merge", "uri": uri, "into": f"{EX}a"},
        ]
    )


@pytest.mark.parametrize("batches", [10, pytest.param(300, marks=pytest.mark.slow)])
def test_edits_give_the_same_labels_in_every_style(store, batches):
    labels = [(c, kind, text) for c in "abc" for kind, text in (("prefLabel", c), ("altLabel", "u"), ("altLabel", "v"))]
    for id, pattern in STYLES.items():
        text = "".join(f":{c} {CONCEPT} . " + pattern.format(c=c, kind=kind, text=text) for c, kind, text in labels)
        store.load(id, turtle(text))
    snapshot, rng = store._snapshot(), random.Random(0)
    for _ in range(batches):
        operations, outcomes = [random_label_edit(rng) for _ in range(4)], []
        for id in STYLES:
            draft, dataset = snapshot.draft(id), snapshot.vocabulary(id)
            editor = Editor(snapshot.thesauri[id], draft, dataset.link_style, dataset.namespace, dataset.edit_style)
            for operation in parse(operations):
                with suppress(InputError, NotFoundError):
                    editor.apply([operation])
            before = snapshot.indexes[id].graph(entailed=False)
            whole, (was, now) = Graphs.of(before.minus(draft.removed).plus(draft.added)), draft.changed_graphs()
            assert set(Graphs.of(before).entailed.minus(was).plus(now)) == set(whole.entailed), (id, operations)
            used = {node for link in XL_LABELS.values() for _, node in whole.entailed.pairs(link)}
            assert used == set(whole.entailed.table(SKOSXL.literalForm)), (id, operations)
            outcomes.append({triple for triple in whole.entailed if triple[1] in XL_LABELS})
        assert all(outcome == outcomes[0] for outcome in outcomes), operations
