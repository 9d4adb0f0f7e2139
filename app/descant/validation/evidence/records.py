"""Evidence for the rules about sheet-music records."""

from collections.abc import Iterator

from descant.rdf.namespaces import SH, SM
from descant.rdf.terms import Term, is_literal, literal, plain
from descant.records import triples
from descant.records.elements import ELEMENTS
from descant.validation.catalogue import catalogue
from descant.validation.engines import Result
from descant.validation.evidence.context import Context, Evidence, quote


def find(context: Context, result: Result) -> Iterator[Evidence]:
    """A shape reports a record and the node of a value. A cataloguer needs the ID, the element and the text."""
    node = triples.owner(result.value or "") if result.focus == SM.Record else result.focus
    said = context.graph.describe(node)
    words = {"record": _record_name(context, node)}
    if result.value in (None, node):
        path = next(iter(catalogue().graph.objects(result.shape, SH.path)), SM.id)
        element = next(element for element in ELEMENTS.values() if element.term == path)
        texts = [quote(_text(context, value)) for value in sorted(said.get(path, ()))]
        words |= {"element": element.label, "count": str(len(texts)), "values": ", ".join(texts[:6])}
        for name in said.get(SM.institution, ()):
            for institution in context.graph.instances(name, by=SM.institutionName):
                words |= {"institution": plain(name), "pattern": _text(context, institution, SM.idPattern)}
        yield Evidence(node, literal(element.name), path, words)
    else:
        element = next(element for element in ELEMENTS.values() if result.value in said.get(element.term, ()))
        yield Evidence(
            node, literal(_text(context, result.value or "")), element.term, words | {"element": element.label.lower()}
        )


def _record_name(context: Context, node: Term) -> str:
    ids = sorted(context.graph.objects(node, SM.id))[:1]
    titles = sorted(context.graph.objects(node, SM["title"]))[:1]
    return " ".join(["Record", *(quote(plain(id))[1:-1] for id in ids), *(quote(_text(context, t)) for t in titles)])


def _text(context: Context, value: Term, predicate: Term | None = None) -> str:
    if predicate:
        return plain(context.graph.objects(value, predicate)[0])
    found = None if is_literal(value) else triples.value_of(value, context.graph.describe)
    return found.shown or ", ".join(found.places) if found else plain(value)
