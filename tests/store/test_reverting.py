"""Undoing one version, clashes between editors, and a concept's own history."""

import random
from contextlib import suppress

import pytest

from descant import ConflictError, InputError, NotFoundError, RefusedError, StaleVersionError, Store
from support import EX, labels, random_edits, thesaurus

TREE = "top a; b BT a; c BT a; d BT b; e BT b"
MORE = """
    :b dct:modified "2020-01-01T00:00:00.000000Z" ; skos:altLabel "bee"@en ; skos:scopeNote [ rdf:value "Old"@en ] .
    :list a skos:OrderedCollection ; skos:prefLabel "list"@en ; skos:memberList ( :b :c :d ) .
"""


def op(name, uri, **fields):
    return {"op": name, "uri": EX + uri, **fields}


def new(name, parent):
    return op("create", name, prefLabel=name, broader=parent)


def content(store, version=None, id="v"):
    return {line for line in store.export(id, "ntriples", version=version).splitlines() if b"/modified>" not in line}


def history(store, *operations):
    store.load("v", thesaurus(TREE, MORE))
    for operation, author in zip(operations, ("ann", "bob", "cy"), strict=False):
        store.edit("v", [operation], author=author)


IN_THE_WAY = {
    "a later child": (new("n", "a"), new("m", "n"), "links from others", ['"m"']),
    "a later label": (new("n", "a"), op("addLabel", "n", text="en"), "variants (en)", ['"en"']),
    "a later membership": (new("n", "a"), op("addMembers", "list", members="n"), "links from others", ['"list"']),
    "a second renaming": (op("setLabel", "b", prefLabel="x"), op("setLabel", "b", prefLabel="y"), "label", ['"y"']),
    "a second rewording": (op("setNote", "b", text="x"), op("setNote", "b", text="y"), "scope note", ['"y"']),
    "a second move": (op("move", "d", to="c"), op("move", "d", to="a"), "place", ['BT "a"']),
    "a parent that has gone": (op("makeTop", "e"), op("deprecate", "b"), "status", ["deprecated"]),
}


@pytest.mark.slow
@pytest.mark.parametrize(("first", "later", "what", "theirs"), IN_THE_WAY.values(), ids=IN_THE_WAY)
def test_a_revert_names_the_change_in_its_way(store, first, later, what, theirs):
    history(store, first, later, op("addLabel", "a", text="unrelated"))
    with pytest.raises(ConflictError, match="In version 3, bob ") as caught:
        store.revert("v", 2)
    (clash,) = caught.value.details["clashes"]
    assert what in clash.what and clash.theirs == theirs
    store.revert("v", 3)
    store.revert("v", 2)
    assert {b"unrelated" in line for line in content(store) ^ content(store, 1)} == {True}


@pytest.mark.slow
def test_a_revert_keeps_later_changes_to_the_same_concept(store):
    history(store, op("setNote", "b", text="New"), op("addLabel", "b", text="be"))
    undone = store.revert("v", 2, author="cy")
    assert [(change.kind, change.after) for change in undone.diff.changes] == [("notes", ['scopeNote "Old"@en'])]
    assert store.export("v").count(b"modified") == 1 and b"2020" not in store.export("v")
    assert not store.revert("v", 2).written
    told = store.concept_history("v", "b").versions
    assert [(v.version, v.changes[0].kind) for v in told] == [(4, "notes"), (3, "variants"), (2, "notes"), (1, "added")]
    assert [v.author for v in store.rollback("v", 2, dry_run=True).undoes] == ["cy", "bob"]
    with pytest.raises(InputError, match="Delete the vocabulary"):
        store.revert("v", 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("first", "expected"),
    [
        (op("delete", "c"), "e b c d"),
        (op("addMembers", "list", members="a"), "e b c d"),
        (op("orderMembers", "list", members=["d", "c"]), "b c e d"),
    ],
)
def test_a_revert_keeps_a_later_change_to_the_same_list(store, first, expected):
    history(store, first, op("addMembers", "list", members="e", before="b"))
    store.revert("v", 2)
    assert labels(store.vocabulary("v").members(f"{EX}list").members) == expected.split()


@pytest.mark.slow
def test_a_revert_that_the_gate_refuses_names_the_later_versions(store):
    history(store, op("move", "d", to="c"), op("move", "b", to="d"))
    with pytest.raises(RefusedError, match="3 by bob") as caught:
        store.revert("v", 2)
    assert {finding.rule for finding in caught.value.details["findings"]} >= {"cycle"}


@pytest.mark.slow
def test_reloads_are_reverted_and_told_like_edits(store):
    history(store)
    store.load("v", thesaurus(f"{TREE}; f BT c", MORE.replace("Old", "Newer")), author="publisher")
    store.edit("v", [op("addLabel", "b", text="be")])
    assert [v.version for v in store.concept_history("v", "b").versions] == [3, 2, 1]
    store.revert("v", 2)
    assert {b'"be"' in line for line in content(store) ^ content(store, 1)} == {True}
    assert [v.changes[0].kind for v in store.concept_history("v", f"{EX}f").versions] == ["removed", "added"]
    with pytest.raises(NotFoundError):
        store.concept_history("v", f"{EX}never")


@pytest.fixture(scope="module")
def edited(tmp_path_factory):
    with Store(tmp_path_factory.mktemp("clashes")) as store:
        store.load("v", thesaurus(TREE, MORE))
        theirs = [op("setNote", "b", text="Theirs"), op("reviseLabel", "b", text="bee", newText="B"), new("n", "e")]
        store.edit("v", [*theirs, op("delete", "c")], author="ann")
        store.edit("v", [op("addLabel", "b", text="be")], author="bob")
        yield store


@pytest.mark.parametrize(
    ("mine", "told"),
    [
        (op("setNote", "b", text="Mine"), 'the scope note (en) of "b": "Old" -> "Theirs". Yours: "Mine".'),
        (op("reviseLabel", "b", text="bee", newText="Bee"), 'of "b": "bee" -> "B", "be". Yours: "Bee".'),
        (op("addLabel", "c", text="sea"), 'the status of "c": in use -> deleted'),
        (new("m", "c"), 'the status of "c"'),
        (op("deprecate", "e"), 'ann linked "n" to "e"'),
    ],
)
def test_a_clash_gives_both_texts(edited, mine, told):
    with pytest.raises(StaleVersionError, match="Someone has changed") as caught:
        edited.edit("v", [mine], based_on=1)
    assert told in str(caught.value) and {clash.author for clash in caught.value.details["clashes"]} == {"ann"}


def test_edits_that_touch_other_things_do_not_clash(edited):
    mine = [op("setNote", "b", text="Autre", lang="fr"), op("addLabel", "b", text="bea"), new("m", "e")]
    mine += [op("setLabel", "b", prefLabel="B."), op("addMembers", "list", members="a")]
    assert edited.edit("v", [*mine, op("setNote", "b", text="Theirs")], based_on=1, dry_run=True).conforms


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2))
def test_random_reverts_lose_no_later_change_and_let_no_violation_in(store, seed):
    rng = random.Random(seed)
    store.load("v", random_edits.vocabulary(rng), profile="skos", accept_violations=True)
    states, violations = [set(), content(store)], store.vocabulary("v").info.violations
    while len(states) < 20:
        target = rng.randrange(2, len(states)) if len(states) > 3 and rng.random() < 0.15 else None
        with suppress(NotFoundError, InputError, ConflictError, RefusedError):
            if (store.revert("v", target) if target else store.edit("v", [random_edits.operation(rng)])).written:
                states.append(content(store))
                changed = {line for line in states[-1] ^ states[-2] if b"_:" not in line and b"#member>" not in line}
                assert not target or changed <= states[target] ^ states[target - 1]
                assert target != len(states) - 2 or states[-1] == states[-3]
    assert store.vocabulary("v").validate().counts.violation <= violations
