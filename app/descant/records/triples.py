"""Converts a record to and from RDF.

A value is a node under the record's URI, such as `<record#creator-2>`, which keeps its parts together and the values in
order. Beside it stands a plain triple, for clients that know only Dublin Core or the profile's own properties. In a
plain profile, an element's only value has no node unless it has parts.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from hashlib import blake2b
from itertools import count
from urllib.parse import quote, unquote

from descant.rdf.graph import Description, Graph, triples_of
from descant.rdf.namespaces import DESCANT, HOME, RDF, SM, XSD, Namespace
from descant.rdf.terms import Term, Triple, is_literal, is_resource, language, literal, plain
from descant.records import datatypes, profiles
from descant.records.model import Record, Value
from descant.records.profiles.model import ID, Element, RecordProfile

RECORDS = f"{HOME}records/"
ID_PROPERTIES = (SM.id, DESCANT.id)

Describe = Callable[[Term], Description]

_CLASSES = frozenset({SM.Record, DESCANT.Record})
# Records repeat the same few texts, and sharing one string for each saves much of an import's memory.
_literal = lru_cache(maxsize=2**16)(literal)


@cache
def _predicates(namespace: Namespace) -> dict[str, Term]:
    """Returns the property of each part of a value. The language has none, since it is the tag of the text."""
    return {part: namespace[part] for part in Value._fields if part != "language"} | {
        "text": RDF.value,
        "places": namespace.place,
    }


def collection_node(collection: str) -> Term:
    return f"<{RECORDS}{collection}>"


def record_node(collection: str, key: str) -> Term:
    return f"<{RECORDS}{collection}/{quote(key, safe='')}>"


def key_of(node: Term) -> str:
    return unquote(plain(node).rpartition("/")[2])


def owner(node: Term) -> Term:
    """Returns the record that a value's node belongs to. Any other node is returned as it is."""
    return f"{node.partition('#')[0]}>" if "#" in node else node


def is_record(description: Description) -> bool:
    return not _CLASSES.isdisjoint(description.get(RDF.type, ()))


def records_in(graph: Graph) -> list[Term]:
    return [node for node, classes in graph.table(RDF.type).items() if not _CLASSES.isdisjoint(classes)]


def profile_of(node: Term, describe: Describe) -> RecordProfile:
    """Returns the profile of the collection that a stored node belongs to."""
    return profiles.stored_in(describe(collection_node(re.split("[/#>]", node[len(RECORDS) + 1 :])[0])))


def ids_of(description: Description) -> list[str]:
    """Returns a record's IDs. A valid record has one."""
    return sorted(plain(id) for predicate in ID_PROPERTIES for id in description.get(predicate, ()))


def keys(records: Iterable[Record], stored_ids: Callable[[str], list[str]] = lambda key: []) -> Iterator[str]:
    """Returns a unique key for each record, which is normally its ID.

    A record with no ID gets a hash of its content, and a repeated key gets the suffix ~2, ~3 and so on. A suffix is
    passed over if it would give another record's ID. `stored_ids` gives the IDs of the record that a key has so far.
    """
    wanted = [r.text(ID) or f"no-id-{blake2b(repr(r).encode(), digest_size=6).hexdigest()}" for r in records]
    reserved = set(wanted)

    def keys_for(id: str) -> Iterator[str]:
        yield id
        for key in (f"{id}~{number}" for number in count(2)):
            stored = stored_ids(key) or [id]
            if key not in reserved and key not in stored and id in stored:
                yield key

    repeated = {id: keys_for(id) for id, times in Counter(wanted).items() if times > 1}
    return (next(repeated[id]) if id in repeated else id for id in wanted)


def to_triples(node: Term, record: Record) -> list[Triple]:
    profile = record.profile
    triples = [(node, RDF.type, each) for each in profile.classes]
    predicates, stem = _predicates(profile.namespace), node[:-1]
    for element, values in record.items():
        for position, value in enumerate(values, 1):
            if element.aligned and value.shown:
                triples.append((node, element.aligned, _plain_term(element, value, profile.is_plain)))
            if element.kind == "key":
                triples.append((node, element.term, _literal(value.text)))
            elif not (profile.is_plain and len(values) == 1 and _is_bare(element, value)):
                value_node = f"{stem}#{element.name}-{position}>"
                triples.append((node, element.term, value_node))
                triples += _parts(value_node, element, value, predicates)
    return triples


def _plain_term(element: Element, value: Value, is_plain: bool) -> Term:
    if value.uri:
        return _address(value.uri)
    typed = datatypes.term_for(element, value.text) if is_plain else None
    return typed or _literal(value.shown, value.language)


@lru_cache(maxsize=2**16)
def _address(uri: str) -> Term:
    return f"<{uri}>"


def _is_bare(element: Element, value: Value) -> bool:
    """Returns whether the plain triple says all that there is to a value."""
    is_typed = value.language and datatypes.term_for(element, value.text)
    return not (value.uri or value.derivedFrom or is_typed)


def _parts(node: Term, element: Element, value: Value, predicates: dict[str, Term]) -> Iterator[Triple]:
    if value.text:
        yield node, RDF.value, _literal(value.text, value.language)
    for part in element.parts:
        if (content := getattr(value, part)) and part != "language":
            for term in _terms(part, content):
                yield node, predicates[part], term
    # RDF has no order, and the first of several places matters.
    for number, place in enumerate(value.places if len(value.places) > 1 else (), 1):
        yield node, RDF[f"_{number}"], _literal(place)


def _terms(part: str, content: str | tuple[str, ...]) -> list[Term]:
    if not isinstance(content, str):
        return list(map(_literal, content))
    if part == "uri":
        return [_address(content)]
    is_number = part == "nonFiling" and re.fullmatch("[0-9]+", content)
    return [f'"{content}"^^{XSD.integer}' if is_number else _literal(content)]


def stated_triples(node: Term, describe: Describe) -> list[Triple]:
    """Returns all the triples of a stored record, or of a collection's own node, with those of its value nodes."""
    description, stem = describe(node), f"{node[:-1]}#"
    parts = [o for p, objects in description.items() if p.startswith(HOME, 1) for o in objects if o.startswith(stem)]
    return [*triples_of(node, description), *(triple for part in parts for triple in triples_of(part, describe(part)))]


def from_triples(node: Term, describe: Describe, profile: RecordProfile, unread: Counter[Term] | None = None) -> Record:
    """Reads a record from Descant's own RDF, or from plain triples.

    The predicates that it cannot map to an element or a part are counted in `unread`.
    """
    description, known = describe(node), profile.by_predicate
    elements = {p: known[p] for p in description if p in known and known[p].term == p}
    covered = {element.aligned for element in elements.values()}
    elements |= {p: known[p] for p in description if p in known and p not in covered}
    record = Record(profile)
    for predicate, element in elements.items():
        found = description[predicate]
        for value_node in sorted(found, key=_position) if len(found) > 1 else found:
            if element.kind == "link" and predicate == element.aligned and value_node[0] == "<":
                record.add(element.name, plain(value_node))
            else:
                record.append(element.name, value_of(value_node, describe, profile.namespace, element.parts, unread))
    if unread is not None:
        unread.update(p for p in description if p not in elements and p not in covered and p != RDF.type)
    return record


def _position(value_node: Term) -> tuple[int, Term]:
    number = value_node[value_node.rfind("-") + 1 : -1]
    return int(number) if number.isdecimal() and len(number) < 9 else 0, value_node


def value_of(
    value_node: Term,
    describe: Describe,
    namespace: Namespace,
    parts: tuple[str, ...] = Value._fields,
    unread: Counter[Term] | None = None,
) -> Value:
    """Reads one value from a literal, a value node or a link to another resource."""
    if is_literal(value_node):
        return Value(plain(value_node), language=language(value_node) if "language" in parts else "")
    description, predicates = describe(value_node), _predicates(namespace)
    # Nearly every value is one text, perhaps with one URI, and is read the short way.
    text, uri = description.get(RDF.value, ()), description.get(predicates["uri"], ()) if "uri" in parts else ()
    if len(text) == 1 and len(uri) < 2 and len(description) == 1 + len(uri) and text[0][-1] == '"':
        return Value(plain(text[0]), uri=plain(uri[0]) if uri else "")
    wanted = {part: description[p] for part in ("text", *parts) if (p := predicates.get(part, "")) in description}
    if not wanted:  # This is a plain link to a concept, an authority or another work.
        label = _label_in(description)
        address = plain(value_node) if value_node[0] == "<" and is_resource(value_node) else ""
        return Value(label, uri=address) if "uri" in parts else Value(label or address)
    if unread is not None:
        placed = {predicates[part] for part, found in wanted.items() if part == "places" or len(found) == 1}
        unread.update(predicate for predicate in description.keys() - placed if predicate not in RDF)
    places = _in_order(sorted(map(plain, wanted.pop("places"))), description) if "places" in wanted else ()
    texts = {part: min(map(plain, found)) for part, found in wanted.items()}
    if "language" in parts and "text" in wanted:
        texts["language"] = language(min(wanted["text"], key=plain))
    return Value(places=places, **texts)


def _in_order(places: list[str], description: Description) -> tuple[str, ...]:
    ordered = [plain(o) for number in range(1, len(places) + 1) for o in description.get(RDF[f"_{number}"], ())]
    return tuple(ordered if sorted(ordered) == places else places)


def _label_in(description: Description) -> str:
    """Returns a resource's label or name. A person's given and family names are joined if there is no other."""
    names = {
        found[1]: plain(min(filter(is_literal, objects)))
        for predicate, objects in sorted(description.items(), reverse=True)
        if (found := re.search("([a-z]*(label|name))>", predicate.lower())) and any(map(is_literal, objects))
    }
    whole = [names[key] for key in ("preflabel", "name", "label") if key in names]
    halves = ", ".join(names[key] for key in ("familyname", "lastname", "givenname", "firstname") if key in names)
    return next(filter(None, (*whole, halves, *reversed(names.values()))), "")
