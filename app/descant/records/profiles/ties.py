"""Recognises the ways in which SHACL ties an element to a vocabulary."""

import re
from typing import NamedTuple

from descant.rdf.graph import Graph
from descant.rdf.lists import list_items
from descant.rdf.namespaces import DESCANT, RDF, RDFS, SH, SKOS
from descant.rdf.terms import Term, is_resource, plain
from descant.records.profiles import dublin_core

URI_STEM = re.compile(r"\^?((?:https?\??://|urn:)(?:[\w/:#.-]|\\[./-])+[/#_:])(.*)")
"""Splits a pattern for URIs into their fixed beginning and the rest."""

_ANY_ENDING = re.compile(r"(\.[*+]\$?)?")


class Tie(NamedTuple):
    """What an element's shapes say of its vocabulary.

    `named` has IDs of vocabularies, URIs of schemes, or beginnings of URIs. If it `takes_concepts`, a label may stand
    for a concept. If it `needs_uris`, it has a list or a pattern that a label alone would fail.
    """

    named: tuple[str, ...]
    takes_concepts: bool
    needs_uris: bool


def tie_of(graph: Graph, path: Term, shapes: list[Term], schemes: list[Term]) -> Tie:
    """Reads the shapes of one path. `schemes` has those that the record's other shapes give to its values."""

    def said(predicate: Term, by: list[Term] = shapes) -> list[Term]:
        return [o for shape in by for o in graph.objects(shape, predicate)]

    nested = _with_nested(graph, shapes)

    def required(predicate: Term) -> list[Term]:
        on_it = (each for each in (*nested, *said(SH.property, nested)) if predicate in graph.objects(each, SH.path))
        return [o for shape in on_it for o in allowed(graph, shape)]

    declared = list(map(plain, (*said(DESCANT.vocabulary), *required(SKOS.inScheme), *schemes)))
    classes = [*said(SH["class"], nested), *required(RDF.type)]
    takes_concepts = bool(declared) or SKOS.Concept in (*classes, *said(RDFS.subClassOf, classes))
    # A pattern on typed text or on an identifier, such as a DOI, is only about its form.
    patterns = [] if said(SH.datatype) or dublin_core.element_of(path) == "identifier" else said(SH.pattern)
    stems = [stem for pattern in patterns if (stem := URI_STEM.fullmatch(plain(pattern)))]
    has_pattern = any(not (takes_concepts and _ANY_ENDING.fullmatch(stem[2])) for stem in stems)
    has_list = any(is_resource(each) for head in said(SH["in"]) for each in members(graph, head))
    named = dict.fromkeys([*declared, *(re.sub(r"\\|s\?", "", stem[1]) for stem in stems)])
    return Tie(tuple(named), takes_concepts, has_pattern or has_list)


def allowed(graph: Graph, shape: Term) -> list[Term]:
    """Returns the values that a shape names with `sh:hasValue` or `sh:in`."""
    listed = (each for head in graph.objects(shape, SH["in"]) for each in members(graph, head))
    return [*graph.objects(shape, SH.hasValue), *listed]


def members(graph: Graph, head: Term) -> list[Term]:
    """Returns the members of an RDF list."""
    return list(list_items(head, graph.describe))


def _with_nested(graph: Graph, outermost: list[Term]) -> list[Term]:
    """Returns some shapes, and all the shapes that they ask a value to follow."""
    shapes = list(outermost)
    for shape in shapes:
        heads = (head for predicate in (SH["and"], SH["or"], SH.xone) for head in graph.objects(shape, predicate))
        nested = [*graph.objects(shape, SH.node), *graph.objects(shape, SH.qualifiedValueShape)]
        nested += [each for head in heads for each in members(graph, head)]
        shapes += [each for each in nested if each not in shapes]
    return shapes
