"""Converts a record to and from RDF.

Each value is a node under the record's URI, such as `<record#composer-2>`, which keeps its parts together and the
values in order. Beside it stands a plain Dublin Core or MARC relator triple, for clients that know only those.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from hashlib import blake2b
from itertools import count
from urllib.parse import quote, unquote

from descant.rdf.graph import Description, Graph, triples_of
from descant.rdf.namespaces import HOME, RDF, SM, XSD
from descant.rdf.terms import Term, Triple, is_literal, is_resource, literal, plain
from descant.records.elements import ELEMENTS, PARTS
from descant.records.model import Record, Value

RECORDS = f"{HOME}records/"

Describe = Callable[[Term], Description]

_PREDICATES = {part: SM[part] for part in Value._fields} | {"text": RDF.value, "places": SM.place}
# This is for reading a record that has only the plain triples. A property that several elements share is read as the
# most general of them.
_BY_ALIGNMENT = {element.aligned: element for element in reversed(ELEMENTS.values()) if element.aligned} | {
    ELEMENTS[name].aligned: ELEMENTS[name] for name in ("alternativeTitle", "seriesTitle")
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
    return SM.Record in description.get(RDF.type, ())


def records_in(graph: Graph) -> list[Term]:
    return graph.instances(SM.Record, by=RDF.type)


def ids_of(description: Description) -> list[str]:
    """Returns a record's IDs. A valid record has one."""
    return sorted(map(plain, description.get(SM.id, ())))


def keys(records: Iterable[Record], stored_ids: Callable[[str], list[str]] = lambda key: []) -> Iterator[str]:
    """Returns a unique key for each record, which is normally its ID.

    A record with no ID gets a hash of its content, and a repeated key gets the suffix ~2, ~3 and so on. A suffix is
    passed over if it would give another record's ID. `stored_ids` gives the IDs of the record that a key has so far.
    """
    wanted = [r.text("id") or f"no-id-{blake2b(repr(r).encode(), digest_size=6).hexdigest()}" for r in records]
    reserved = set(wanted)

    def keys_for(id: str) -> Iterator[str]:
        yield id
        for key in (f"{id}~{number}" for number in count(2)):
            stored = stored_ids(key) or [id]
            if key not in reserved and key not in stored and id in stored:
                yield key

    repeated = {id: keys_for(id) for id, times in Counter(wanted).items() if times > 1}
    return (next(repeated[id]) if id in repeated else id for id in wanted)


def to_triples(node: Term, record: Record) -> Iterator[Triple]:
    yield node, RDF.type, SM.Record
    for element, values in record.items():
        for position, value in enumerate(values, 1):
            if element.aligned and value.shown:
                yield node, element.aligned, f"<{value.uri}>" if value.uri else literal(value.shown)
            if element.kind == "key":
                yield node, element.term, literal(value.text)
                continue
            value_node = f"{node[:-1]}#{element.name}-{position}>"
            yield node, element.term, value_node
            for part in ("text", *PARTS[element.kind]):
                if content := getattr(value, part):
                    yield from ((value_node, _PREDICATES[part], term) for term in _terms(part, content))
            # RDF has no order, and the first of several places matters.
            for number, place in enumerate(value.places if len(value.places) > 1 else (), 1):
                yield value_node, RDF[f"_{number}"], literal(place)


def _terms(part: str, content: str | tuple[str, ...]) -> list[Term]:
    if not isinstance(content, str):
        return list(map(literal, content))
    if part == "uri":
        return [f"<{content}>"]
    is_number = part == "nonFiling" and re.fullmatch("[0-9]+", content)
    return [f'"{content}"^^{XSD.integer}' if is_number else literal(content)]


def stated_triples(node: Term, describe: Describe) -> list[Triple]:
    """Returns all the triples of a stored record, or of a collection's own node, with those of its value nodes."""
    description = describe(node)
    parts = [o for p, objects in description.items() if p in SM for o in objects if o.startswith(f"{node[:-1]}#")]
    return [*triples_of(node, description), *(triple for part in parts for triple in triples_of(part, describe(part)))]


def from_triples(node: Term, describe: Describe, unread: Counter[Term] | None = None) -> Record:
    """Reads a record from Descant's own RDF, or from plain values or plain Dublin Core.

    The predicates that it cannot map to an element or a part are counted in `unread`.
    """
    description = describe(node)
    elements = {element.term: element for element in ELEMENTS.values() if element.term in description}
    covered = {element.aligned for element in elements.values()}
    elements |= {p: _BY_ALIGNMENT[p] for p in description if p in _BY_ALIGNMENT and p not in covered}
    record = Record()
    for predicate, element in elements.items():
        for value_node in sorted(description[predicate], key=_position):
            record.append(element.name, value_of(value_node, describe, PARTS[element.kind], unread))
    if unread is not None:
        unread.update(p for p in description if p not in elements and p not in covered and p != RDF.type)
    return record


def _position(value_node: Term) -> tuple[int, Term]:
    number = value_node[value_node.rfind("-") + 1 : -1]
    return int(number) if number.isdecimal() and len(number) < 9 else 0, value_node


def value_of(
    value_node: Term, describe: Describe, parts: tuple[str, ...] = Value._fields, unread: Counter[Term] | None = None
) -> Value:
    """Reads one value from a literal, a value node or a link to another resource."""
    if is_literal(value_node):
        return Value(plain(value_node))
    description = describe(value_node)
    wanted = {
        part: sorted(map(plain, description[p])) for part in ("text", *parts) if (p := _PREDICATES[part]) in description
    }
    if not wanted:  # This is a plain link to a concept, an authority or a larger work.
        labels = (
            o for p, objects in sorted(description.items()) if re.search("(label|name)>", p.lower()) for o in objects
        )
        label = next((plain(o) for o in labels if is_literal(o)), "")
        address = plain(value_node) if value_node[0] == "<" and is_resource(value_node) else ""
        return Value(label, uri=address) if "uri" in parts else Value(label or address)
    if unread is not None:
        placed = {_PREDICATES[part] for part, found in wanted.items() if part == "places" or len(found) == 1}
        unread.update(predicate for predicate in description.keys() - placed if predicate not in RDF)
    stated = wanted.pop("places", [])
    ordered = [plain(o) for number in range(1, len(stated) + 1) for o in description.get(RDF[f"_{number}"], ())]
    places = tuple(ordered if sorted(ordered) == stated else stated)
    return Value(places=places, **{part: found[0] for part, found in wanted.items()})
