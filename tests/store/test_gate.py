"""Validating an edit's neighbourhood gives what validating the whole vocabulary would."""

import random
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest

from descant import ConflictError, InputError, NotFoundError, RefusedError, RuleSettings
from descant.rdf.namespaces import OWL, RDFS
from descant.store.index.sqlite_index import SqliteIndex
from descant.store.snapshots import triplestore
from descant.store.writes import gate
from descant.thesaurus.editing.editor import Editor
from descant.thesaurus.editing.operations import parse
from descant.thesaurus.graphs import Graphs
from descant.validation import checking
from descant.validation.catalogue import catalogue
from support import EX, random_edits, short, thesaurus

CASES = Path(__file__).parents[1] / "fixtures" / "cases" / "vocabularies"
DECLARATIONS = (RDFS.subClassOf, RDFS.subPropertyOf, OWL.inverseOf, OWL.equivalentProperty)


def random_draft(rng, snapshot, stated):
    """Returns a draft with a batch of operations, or with any triples added and removed, as by a rollback."""
    dataset = snapshot.vocabulary("v")
    while True:
        draft = snapshot.draft("v")
        if rng.random() < 0.4:
            removable = sorted(triple for triple in stated if triple[1] not in DECLARATIONS)
            draft.change(add=random_edits.triples(rng), remove=rng.sample(removable, rng.randint(0, 2)))
        else:
            editor = Editor(snapshot.thesauri["v"], draft, dataset.link_style, dataset.namespace, dataset.edit_style)
            try:
                editor.apply(parse(random_edits.operation(rng) for _ in range(rng.choice([1, 1, 2]))))
            except (NotFoundError, InputError, ConflictError):
                continue
        if draft.added or draft.removed:
            return draft


def differences(store, seed, edits):
    """Judges random edits both ways without making them, and yields each on which the two disagree."""
    rng = random.Random(seed)
    settings = random_edits.settings(rng)
    store.load("v", random_edits.vocabulary(rng), settings=settings, accept_violations=True)
    snapshot = store._folder.current()
    stated = snapshot.indexes["v"].graph(entailed=False)
    reported = {rule for rule, severity in settings.active().items() if severity != "info"}
    rules = {rule for rule in reported if catalogue().reach(rule) != "vocabulary"}
    old = Graphs.of(stated).entailed
    before = Counter(o.finding.key for o in checking.check(old, settings, only=rules))
    for _ in range(edits):
        draft = random_draft(rng, snapshot, stated)
        verdict = snapshot.kind_of("v").judge_edit(snapshot, "v", draft)
        new = Graphs.of(stated.minus(draft.removed).plus(draft.added)).entailed
        after = checking.check(new, settings, only=rules)
        was, now = draft.changed_graphs()
        compared = {
            "entailed": (Counter(old.minus(was).plus(now)), Counter(new)),
            "new": (Counter(f.key for f in verdict.new), Counter(o.finding.key for o in after) - before),
            "on record": (verdict.on_record, gate.count_violations(after)),
        }
        for what, (local, whole) in compared.items():
            if local != whole:
                yield {what: (local - whole, whole - local), "added": draft.added, "removed": draft.removed}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_an_edit_is_judged_as_the_whole_would_be(store, seed):
    assert list(differences(store, seed, 12)) == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3, 23))
def test_many_edits_are_judged_as_the_whole_would_be(store, seed):
    assert list(differences(store, seed, 40)) == []


@pytest.mark.slow
@pytest.mark.parametrize("seed", [pytest.param(n, marks=[pytest.mark.slow] if n else []) for n in range(8)])
def test_the_violations_on_record_are_those_of_a_rebuild(store, seed):
    rng = random.Random(seed)
    store.load("v", random_edits.vocabulary(rng), settings=random_edits.settings(rng), accept_violations=True)
    while (version := store.vocabulary("v").version) < (20 if seed else 8):
        if version > 2 and rng.random() < 0.25:
            store.rollback("v", rng.randint(1, version), accept_violations=True)
        else:
            with suppress(NotFoundError, InputError, ConflictError, RefusedError):
                store.edit("v", [random_edits.operation(rng)])
    on_record = store._folder.current().accepted_violations("v")
    store.rebuild()
    assert store._folder.current().accepted_violations("v") == on_record


def link(uri, relation, target, op="addLink"):
    return {"op": op, "uri": EX + uri, "relation": relation, "target": EX + target}


def label(uri, text, kind="altLabel"):
    return {"op": "addLabel", "uri": EX + uri, "text": text, "kind": kind}


def refusal(store, operation):
    with pytest.raises(RefusedError) as caught:
        store.edit("v", [operation])
    return {(finding.rule, short(finding.focus)) for finding in caught.value.details["findings"]}


def test_a_mapping_to_an_untyped_scheme_is_refused(store):
    store.load("v", CASES / "gate-leak.ttl")
    mapping = {"op": "addLink", "uri": "b", "relation": "closeMatch", "target": "http://example.org/v/other"}
    with pytest.raises(RefusedError) as caught:
        store.edit("v", [mapping])
    assert [f.key for f in caught.value.details["findings"]] == [("scheme-as-concept", mapping["target"], "")]


TREE = "top a; b BT a; c BT b; y BT a; z BT y"
FAR_CAUSES = {
    "a new concept that something is in": (
        ":z skos:inScheme :other .",
        {"op": "create", "prefLabel": "other", "uri": f"{EX}other", "broader": "c"},
        {("scheme-as-concept", "other")},
    ),
    "a scheme by a chain of sub-classes": (
        ":other a :List . :List rdfs:subClassOf [ rdfs:subClassOf skos:ConceptScheme ] .",
        link("c", "closeMatch", "other"),
        {("scheme-as-concept", "other")},
    ),
    "the variant of something that is no concept": (
        ':set a skos:Collection ; skos:altLabel "z"@en .',
        label("c", "z"),
        {("ambiguous-variant", "c"), ("ambiguous-variant", "set")},
    ),
    "a notation that differs from another only in its datatype": (
        ':c skos:notation "1"^^:code . :z skos:notation "1" .',
        label("c", "1", "notation"),
        {("ambiguous-notation", "c"), ("ambiguous-notation", "z")},
    ),
    "a first mapping, which brings the others under a rule": (
        ":c skos:inScheme :scheme ; skos:narrowMatch :far . :far skos:inScheme :scheme .",
        link("c", "closeMatch", "away"),
        {("mapping-within-scheme", "c")},
    ),
}


@pytest.mark.parametrize(("more", "operation", "expected"), FAR_CAUSES.values(), ids=FAR_CAUSES)
def test_a_violation_is_refused_though_its_other_cause_is_far_away(store, more, operation, expected):
    settings = RuleSettings(rules={rule: "violation" for rule, _ in expected})
    store.load("v", thesaurus(TREE, more), settings=settings)
    assert refusal(store, operation) == expected


def test_a_second_performer_may_not_lose_its_broader_term(store):
    more = ':b a skos:Concept ; skos:prefLabel "performer"@en ; skos:broader :ensemble . '
    more += ':set a skos:Collection ; skos:prefLabel "performer"@en .'
    store.load("v", thesaurus("duo BT ensemble", more), settings=RuleSettings("lcmpt"))
    assert refusal(store, link("b", "broader", "ensemble", "removeLink")) == {("orphan", "b")}


def test_the_first_link_in_a_flat_scheme_makes_orphans_of_its_far_members(store):
    more = " ".join(f":{colour} skos:inScheme :colours ." for colour in ("red", "pink", "blue"))
    store.load("v", thesaurus(f"{TREE}; red pink blue", more))
    assert store.edit(
        "v", [{"op": "create", "prefLabel": "green", "uri": f"{EX}green", "scheme": f"{EX}colours"}]
    ).written
    assert refusal(store, link("pink", "broader", "red")) == {("orphan", c) for c in ("red", "blue", "green")}


def test_only_a_concept_is_an_orphan(store):
    store.load("v", thesaurus(TREE, ":b a owl:NamedIndividual . :scheme a owl:NamedIndividual ."))
    assert store.vocabulary("v").info.violations == 0


def test_an_edit_keeps_a_label_that_a_sub_property_of_literal_form_gives(store):
    more = ':form rdfs:subPropertyOf xl:literalForm . :c xl:altLabel [ :form "sea"@en ] .'
    store.load("v", thesaurus(TREE, more))
    store.edit("v", [label("c", "see")])
    assert [short(hit.uri) for hit in store.search("sea").results] == ["c"]


def test_a_concept_that_is_the_class_of_others_cannot_be_deleted(store):
    more = ":c rdfs:subClassOf skos:Concept . :z rdfs:subClassOf skos:Concept ."
    more += ' :Kind rdfs:subClassOf :c . :k a :Kind ; skos:prefLabel "k"@en ; skos:broader :a .'
    store.load("v", thesaurus(TREE, more))
    with pytest.raises(ConflictError, match="would change the meaning of the class"):
        store.edit("v", [{"op": "delete", "uri": "c"}])
    assert store.edit("v", [{"op": "delete", "uri": "z"}]).written


def test_an_edit_reads_no_more_of_a_larger_vocabulary(store, monkeypatch):
    reads = []
    node, subjects = SqliteIndex.node, triplestore.subjects
    monkeypatch.setattr(SqliteIndex, "node", lambda *given: reads.append(1) or node(*given))
    monkeypatch.setattr(triplestore, "subjects", lambda *given: (reads.append(1) or s for s in subjects(*given)))
    batch = [
        link("c", "closeMatch", "other"),
        {"op": "create", "prefLabel": "new", "broader": "y", "scheme": EX + "other"},
    ]
    counts = []
    for size in (5, 200):
        members = [f"m{n}" for n in range(size)]
        links = "; ".join([TREE, *(f"{member} BT y" for member in members)])
        store.load(f"v{size}", thesaurus(links, " ".join(f":{m} skos:inScheme :other ." for m in members)))
        reads.clear()
        assert not store.edit(f"v{size}", batch, dry_run=True).conforms
        counts.append(len(reads))
    assert counts[1] < counts[0] + 20
