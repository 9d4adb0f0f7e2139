"""Stores a collection's decisions about which element an unassigned subject term belongs to.

Splitting an LCSH string leaves some terms with no element. A cataloguer assigns each such term once, and the decision
is also applied to the records that are imported later.
"""

from collections.abc import Iterator
from hashlib import blake2b

from descant.errors import InputError
from descant.rdf.namespaces import RDF, SM
from descant.rdf.terms import Term, Triple, literal, plain
from descant.records.model import Record
from descant.records.profiles.model import UNASSIGNED, RecordProfile
from descant.records.triples import Describe, collection_node
from descant.thesaurus.labels import fold

DISCARD = "discard"

Assignments = dict[str, str]
"""Maps each folded term to the name of an element, or to DISCARD."""


def targets(profile: RecordProfile) -> list[str]:
    """Returns the elements that a term can be assigned to."""
    elements = profile.elements.values() if UNASSIGNED in profile.elements else ()
    return [
        e.name for e in elements if e.facet and e.kind != "key" and e.control.group != "names" and e.name != UNASSIGNED
    ]


def read(collection: str, describe: Describe) -> Assignments:
    nodes = describe(collection_node(collection)).get(SM.assignment, ())
    return {
        fold(plain(description[RDF.value][0])): plain(description[SM.element][0])
        for description in map(describe, nodes)
    }


def node_of(collection: str, text: str) -> Term:
    """Returns the node that stores the decision about a term. Terms that fold alike have the same node."""
    return f"{collection_node(collection)[:-1]}#assignment-{blake2b(fold(text).encode(), digest_size=8).hexdigest()}>"


def to_triples(collection: str, text: str, element: str, profile: RecordProfile) -> Iterator[Triple]:
    if not (choices := targets(profile)):
        raise InputError(f"The profile {profile.name} leaves no term unassigned")
    if element not in (*choices, DISCARD):
        raise InputError(f"A term cannot be assigned to {element!r}. Choose from: {', '.join(choices)}, {DISCARD}")
    node = node_of(collection, text)
    yield collection_node(collection), SM.assignment, node
    yield node, RDF.value, literal(text)
    yield node, SM.element, literal(element)


def apply(assignments: Assignments, record: Record) -> None:
    """Moves each of the record's unassigned terms to the element that was chosen for it, or discards it."""
    for value in record.pop(UNASSIGNED) if assignments else ():
        if (element := assignments.get(fold(value.shown), UNASSIGNED)) != DISCARD:
            record.append(element, value)
