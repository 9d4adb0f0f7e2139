"""Makes untidy vocabularies at random, and edits to them.

The vocabularies are sparse, so that most of each lies outside an edit's neighbourhood. Any node may play any part,
since a fault in the gate shows where a scheme is also mapped, say, or a collection has a concept's label.
"""

from descant import RuleSettings
from descant.formats.reading import read
from descant.validation.catalogue import catalogue
from support import EX, SKOS, turtle

CONCEPTS = [f"c{n}" for n in range(24)]
# These have so few members that one edit often turns a flat list into a hierarchy, or back.
SMALL_SCHEMES = [f"small{n}" for n in range(4)]
SCHEMES = ["scheme", "untyped0", "untyped1", *SMALL_SCHEMES]
OTHERS = [*SCHEMES, "set", "list", "far0", "far1", "far2"]
PROFILES = [name for name, profile in catalogue().profiles.items() if not profile.is_for_records]
TEXTS = [
    *("x", "X", "y ", "performer", "ensemble", "Sonatas (Flute and piano)"),
    *("Recorded accompaniments (Flute)", "Piano music (Jazz)"),
    *("\u00e9", "e\u0301", "E\u0301", "{'value': 'x'}"),
]
# These are on another site, so each is a mere mapping target for as long as nothing else is said of it.
FOREIGN = [f"http://other.example/{n}" for n in range(3)]
MAPPINGS = ["exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch"]

_DECLARATIONS = """
    :Term rdfs:subClassOf :Heading . :Heading rdfs:subClassOf skos:Concept . :Array rdfs:subClassOf skos:Collection .
    :Hidden rdfs:subClassOf [ rdfs:subClassOf skos:ConceptScheme ] .
    :under rdfs:subPropertyOf skos:broader . :holds owl:inverseOf skos:inScheme . :like owl:equivalentProperty
    skos:closeMatch . :name rdfs:subPropertyOf xl:prefLabel . :form rdfs:subPropertyOf xl:literalForm .
    :variantOf owl:inverseOf xl:altLabel .
"""
_UPWARD = [*["skos:broader"] * 4, ":under", "d:broaderGeneric", "iso:broaderPartitive", "d:broaderInstantial"]
_LINKS = [
    *_UPWARD,
    *(f"skos:{name}" for name in MAPPINGS * 2),
    *("skos:narrower", "skos:related", "skos:related", "skos:broaderTransitive", "skos:narrowerTransitive"),
    *(":like", "skos:inScheme", "skos:member", "dct:isReplacedBy", "skos:hasTopConcept", "skos:Broader"),
]
_CLASSES = [
    *("skos:Concept", "skos:ConceptScheme", "skos:Collection", "skos:OrderedCollection", "gvp:ObsoleteSubject"),
    *(":Term", ":Array", ":Hidden", "owl:NamedIndividual", "owl:NamedIndividual"),
]


def settings(rng):
    """Returns any profile, mostly with every rule that an edit can check locally raised to a violation."""
    known, share = catalogue(), rng.choice([0, 0.5, 1, 1, 1])
    rules = [rule for rule in known.rules if rule not in known.record_rules and known.reach(rule) != "vocabulary"]
    raised = {rule: "violation" for rule in rules if rng.random() < share}
    allowed = rng.choice([[], [(f"{SKOS}Concept", f"{EX}Term")], [(f"{EX}Term", f"{EX}Term")]])
    return RuleSettings(rng.choice(PROFILES), raised, allow_links=allowed)


def _node(rng):
    return rng.choice(OTHERS if rng.random() < 0.25 else CONCEPTS)


def _term(rng):
    return f"<{rng.choice(FOREIGN)}>" if rng.random() < 0.06 else f":{_node(rng)}"


def _statement(rng):
    one, other, label = _term(rng), _term(rng), f":label{rng.randrange(9)}"
    text = f'"{rng.choice(TEXTS)}"{rng.choice(["@en", "@en", "@en", "@eng", ""])}'
    notation = rng.choice(['"1"', '"1"', '"1"^^:code', ":far0"])
    return rng.choice(
        [
            *[f"{one} {rng.choice(_LINKS)} {other} ."] * 8,
            *[f"{one} skos:{rng.choice(['prefLabel', 'altLabel', 'altLabel', 'hiddenLabel'])} {text} ."] * 2,
            f"{one} {rng.choice(['skos:inScheme', 'skos:topConceptOf'])} :{rng.choice(SCHEMES)} .",
            f"{rng.choice([one, '[]'])} skos:inScheme {rng.choice([other, '_:scheme'])} .",
            f":{rng.choice(SCHEMES)} :holds {one} .",
            f"{one} a {rng.choice(_CLASSES)} .",
            f"{one} owl:deprecated true .",
            f"{one} d:category d:{rng.choice(['Things', 'Actions'])} .",
            f"{one} skos:notation {notation} .",
            f"{one} {rng.choice(['skos:scopeNote', 'skos:broader', 'skos:related'])} {text} .",
            f"{one} {rng.choice(['xl:prefLabel', 'xl:altLabel', ':name'])} {label} .",
            f"{label} {rng.choice(['xl:literalForm', ':form'])} {text} ; :variantOf {one} .",
            f":set skos:member {one} .",
            f"{one} skos:{rng.choice(MAPPINGS)} <{rng.choice(FOREIGN)}> .",
        ]
    )


def vocabulary(rng):
    lines = [_DECLARATIONS, ":scheme a skos:ConceptScheme . :set a skos:Collection ."]
    lines.append(f":list a skos:OrderedCollection ; skos:memberList ( :{_node(rng)} :{_node(rng)} ) .")
    linked = rng.choice([0, 0.2, 0.5, 0.5, 0.8, 0.8])
    in_schemes = rng.choice([0, 0.5, 0.9])
    lines += [f":{scheme} a skos:ConceptScheme ." for scheme in SMALL_SCHEMES if rng.random() < 0.7]
    for number, name in enumerate(CONCEPTS):
        label = rng.choice(TEXTS) if rng.random() < 0.3 else name
        lines.append(f':{name} skos:prefLabel "{label}"@en .')
        if kind := rng.choice([*["skos:Concept"] * 4, ":Term", None]):
            lines.append(f":{name} a {kind} .")
        if rng.random() < in_schemes:
            lines.append(f":{name} skos:inScheme :{rng.choice(SMALL_SCHEMES)} .")
        if number and rng.random() < linked:
            lines.append(f":{name} {rng.choice(_UPWARD)} :{rng.choice(CONCEPTS[:number])} .")
        elif rng.random() < 0.4:
            lines.append(f":{name} skos:topConceptOf :{rng.choice(SCHEMES)} .")
    for uri in FOREIGN:
        lines.append(f'<{uri}> a {rng.choice(["skos:Concept", ":Term"])} ; skos:prefLabel "{rng.choice(TEXTS)}"@en .')
        if rng.random() < 0.7:
            lines.append(f":{rng.choice(CONCEPTS)} {rng.choice(['skos:exactMatch', ':like'])} <{uri}> .")
    statements = (_statement(rng) for _ in range(rng.choice([15, 40, 70])))
    lines += [line for line in statements if linked or not any(link in line for link in (*_UPWARD, "narrower"))]
    return turtle("\n".join(lines))


def triples(rng):
    """Returns a few triples to add, such as a rollback might bring back."""
    statements = (_statement(rng) for _ in range(rng.randint(0, 2)))
    return list(read([turtle(" ".join(s for s in statements if "[]" not in s and "_:" not in s))]).graph)


def operation(rng):
    def concept():
        return EX + rng.choice(CONCEPTS)

    def some(least=0):
        return [concept() for _ in range(rng.randint(least, 2))]

    uri, anything, kind = concept(), EX + _node(rng), rng.choice([None, "generic", "partitive", "instance"])
    text = {"text": rng.choice([*TEXTS, "1", "1"]), "kind": rng.choice(["prefLabel", "altLabel", "notation"])}
    relation = rng.choice(["broader", "narrower", "related", "inScheme", "topConceptOf", *MAPPINGS])
    new = {
        "prefLabel": rng.choice(TEXTS),
        "uri": rng.choice([None, anything, EX + rng.choice(OTHERS)]),
        "broader": some(),
        "related": some()[:1],
        "type": kind,
        "scheme": rng.choice([None, anything]),
        "top": rng.random() < 0.2,
    }
    link = {"uri": uri, "relation": relation, "target": rng.choice([anything, EX + rng.choice(OTHERS)])}
    if rng.random() < 0.25:
        link |= {"relation": rng.choice(["exactMatch", "closeMatch", relation]), "target": rng.choice(FOREIGN)}
    group, scheme = EX + rng.choice(["set", "list", "list", "far0"]), EX + rng.choice(SCHEMES)
    members = [*some(1), *([EX + rng.choice(["set", "list"])] if rng.random() < 0.2 else [])]
    new_group = {"prefLabel": text["text"], "uri": new["uri"], "members": some(), "ordered": rng.random() < 0.5}
    return rng.choice(
        [
            {"op": "createGroup", **new_group, "within": rng.choice([None, group])},
            {"op": "createGroup", **new_group, "members": [], "superordinate": uri},
            {"op": "setGroup", "uri": group, "ordered": rng.random() < 0.5},
            {"op": rng.choice(["addMembers", "removeMembers", "orderMembers"]), "uri": group, "members": members},
            {"op": "addMembers", "uri": group, "members": members},
            {"op": "deleteGroup", "uri": group},
            {"op": "createScheme", "title": text["text"], "uri": new["uri"]},
            {"op": "setScheme", "uri": scheme, "title": rng.choice(["", text["text"]])},
            {"op": "deleteScheme", "uri": scheme},
            {"op": "makeTop", "uri": uri, "scheme": rng.choice([None, scheme]), "keepBroader": rng.random() < 0.3},
            *[{"op": "restore", "uri": uri, "broader": some(), "top": rng.random() < 0.3}] * 4,
            {"op": "create", **new},
            {"op": "insert", **new, "narrower": some(1)},
            {"op": "setLabel", "uri": uri, "prefLabel": text["text"], "keepAsVariant": rng.random() < 0.5},
            {"op": "addLabel", "uri": uri, **text},
            *[{"op": "removeLabel", "uri": uri, **text}] * 4,
            {"op": rng.choice(["addNote", "setNote", "removeNote"]), "uri": uri, "text": text["text"]},
            *[{"op": "addLink", **link}] * 4,
            {"op": "addLink", "uri": uri, "relation": "broader", "target": concept(), "type": kind},
            *[{"op": "removeLink", **link}] * 20,
            {"op": "move", "uri": uri, "to": some(1), "type": kind},
            {"op": "deprecate", "uri": uri, "replacedBy": some()},
            {"op": "merge", "uri": uri, "into": concept()},
            {"op": "delete", "uri": uri},
        ]
    )
