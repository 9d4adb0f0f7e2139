"""Writes triples in the one shape of JSON-LD that Skosmos's clients read without a JSON-LD processor."""

from collections.abc import Iterable
from typing import Any

import orjson

from descant.errors import InputError
from descant.rdf.namespaces import RDF, RDFS, SKOS
from descant.rdf.terms import Term, Triple, is_literal, is_resource, language, plain
from descant.thesaurus import properties
from descant.web.skosmos.bodies import PREFIXES, compact

_SHORT_NAMES = {SKOS[name]: name for name in (*properties.LABELS, "broader", "narrower", "related", "inScheme")}
_SHORT_NAMES |= {predicate: name for name, predicate in properties.MAPPINGS.items()} | {RDFS.label: "label"}
_CONTEXT = {
    **PREFIXES,
    "uri": "@id",
    "type": "@type",
    "lang": "@language",
    "value": "@value",
    "graph": "@graph",
    **{name: compact(plain(predicate)) for predicate, name in _SHORT_NAMES.items()},
}


def write(triples: Iterable[Triple]) -> bytes:
    nodes: dict[Term, dict[str, list[Any]]] = {}
    for subject, predicate, o in sorted(triples):
        said = nodes.setdefault(subject, {})
        if predicate == RDF.type and is_resource(o):
            said.setdefault("type", []).append(compact(plain(o)))
        else:
            said.setdefault(_SHORT_NAMES.get(predicate) or compact(plain(predicate)), []).append(_value(o))
    graph = [
        {"uri": plain(subject), **{key: values if values[1:] else values[0] for key, values in said.items()}}
        for subject, said in nodes.items()
    ]
    return orjson.dumps({"@context": _CONTEXT, "graph": graph})


def _value(term: Term) -> str | dict[str, str]:
    if is_resource(term):
        return {"uri": plain(term)}
    if not is_literal(term):
        raise InputError("JSON-LD cannot hold a triple term. Choose another format.")
    suffix = term[term.rindex('"') + 1 :]
    if suffix.startswith("^^"):
        return {"type": plain(suffix[2:]), "value": plain(term)}
    direction = {"@direction": suffix.partition("--")[2]} if "--" in suffix else {}
    return {"lang": language(term), "value": plain(term), **direction} if suffix else plain(term)
