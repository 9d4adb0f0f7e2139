"""Groups as a tree, and arrays in the tree of concepts."""

import pytest

from support import EX, case, labels, short


def collections(*names, kind="skos:Collection"):
    return "".join(f':{name} a {kind} ; skos:prefLabel "{name}"@en .' for name in names)


def arrays(branches):
    return [(labels([*each.within, each]), list(map(short, each.members))) for each in branches.arrays]


def test_food_holds_dairy_and_the_node_label_stands_over_cow_milk(loaded):
    vocabulary = loaded(case("groups.ttl"))
    [food] = vocabulary.groups(top=True).groups
    [dairy] = vocabulary.members(food.uri).members
    assert (food.prefLabel, food.subgroups, dairy.prefLabel, dairy.kind) == ("Food", 1, "Dairy", "group")
    assert labels(vocabulary.members(dairy.uri).within) == ["Food"]
    assert [group.prefLabel for group in vocabulary.groups().groups if group.isArray] == ["milk by animal"]
    under_milk = vocabulary.children("milk")
    assert [(a.prefLabel, a.members) for a in under_milk.arrays] == [("milk by animal", [under_milk.concepts[0].uri])]


@pytest.mark.parametrize(
    "link", [":out skos:member :in", ":out iso:subGroup :in", ":in iso:superGroup :out", ":out skos:memberList (:in)"]
)
def test_groups_nest_by_any_link(loaded, link):
    vocabulary = loaded("a", f"{collections('in', 'out')} {link} .")
    assert labels(vocabulary.groups(top=True).groups) == ["out"]
    assert labels(vocabulary.members(f"{EX}out").members) == ["in"]


def test_a_group_needs_no_class_if_another_names_it(loaded):
    vocabulary = loaded("a", f'{collections("in")} :in iso:superGroup :out . :out rdfs:label "out" .')
    assert labels(vocabulary.groups(top=True).groups) == ["out"]


def test_groups_are_ordered_by_notation(loaded):
    vocabulary = loaded("x", f'{collections("a", "b")} :a skos:notation "1.10" . :b skos:notation "1.5" .')
    assert [group.notation for group in vocabulary.groups(top=True).groups] == ["1.5", "1.10"]


def test_a_cycle_of_groups_is_entered_once(loaded):
    links = ":x skos:member :y . :y skos:member :x, :below . :self skos:member :self ."
    vocabulary = loaded("a", collections("below", "x", "y", "self") + links)
    assert [(group.prefLabel, group.members) for group in vocabulary.groups(top=True).groups] == [("self", 0), ("y", 2)]


@pytest.mark.parametrize("tie", [":by iso:superOrdinate :a", ":a iso:subordinateArray :by", ":by a iso:ThesaurusArray"])
def test_an_array_is_tied_to_its_parent_in_any_way(loaded, tie):
    vocabulary = loaded("b BT a; c BT a; d BT a", f"{collections('by')} :by skos:member :c, :b . {tie} .")
    assert arrays(vocabulary.children("a")) == [(["by"], ["b", "c"])]
    assert arrays(vocabulary.children("a", offset=1)) == [(["by"], ["c"])]
    assert vocabulary.groups(top=True).groups == []


def test_arrays_nest_keep_their_order_and_may_hold_top_concepts(loaded):
    more = collections("out", "in", "first", kind="iso:ThesaurusArray")
    more += ":out iso:superOrdinate :a ; skos:member :in, :b . :in skos:memberList (:d :c) . :first skos:member :a ."
    vocabulary = loaded("b BT a; c BT a; d BT a", more)
    assert arrays(vocabulary.children("a")) == [(["out"], ["b"]), (["out", "in"], ["d", "c"])]
    assert arrays(vocabulary.tops()) == [(["first"], ["a"])]


def test_an_array_with_no_place_among_the_concepts_is_shown_as_a_group(loaded):
    vocabulary = loaded("b BT a; c", f"{collections('by')} :by iso:superOrdinate :c ; skos:member :b .")
    assert labels(vocabulary.groups(top=True).groups) == ["by"]


def test_a_plain_collection_of_siblings_is_both_an_array_and_a_group(loaded):
    more = f"{collections('by', 'mixed')} :by skos:member :b, :c . :mixed skos:member :a, :b ."
    vocabulary = loaded("b BT a; c BT a; d BT a", more)
    assert arrays(vocabulary.children("a")) == [(["by"], ["b", "c"])]
    assert labels(vocabulary.groups(top=True).groups) == ["by", "mixed"]


def test_groups_follow_an_edit(store, loaded):
    assert loaded(case("groups.ttl")).children("milk").arrays
    store.edit("v", [{"op": "delete", "uri": "cow milk"}])
    assert store.vocabulary("v").children("milk").arrays == []


def test_a_schemes_alphabet_has_only_its_own_letters(loaded):
    vocabulary = loaded(case("scheme-ignored.ttl"))
    assert vocabulary.alphabet(scheme="http://example.org/v/s").initials == ["H", "T"]
    assert vocabulary.schemes_of("http://example.org/v/c") == ["http://example.org/v/s2"]
