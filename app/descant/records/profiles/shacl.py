"""Builds a record profile from SHACL. Each path of the record's shape is an element."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import cast, get_args

from descant.errors import InputError
from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, HOME, RDF, RDFS, SH, SKOS, SM, TRUE, XSD, Namespace
from descant.rdf.terms import Term, language, plain
from descant.records.profiles import dublin_core
from descant.records.profiles.model import ID, INSTITUTION, Control, Element, ElementKind, Group, Guess, RecordProfile
from descant.records.profiles.shapes import RecordShape
from descant.records.profiles.ties import members
from descant.validation.catalogue import local_name

VALUE_NODES = Namespace(f"{HOME}elements#")

# A value of each kind of element can have these parts beside its text.
_PARTS: dict[ElementKind, tuple[str, ...]] = {
    "title": ("nonFiling",),
    "name": ("type", "source", "uri"),
    "term": ("uri", "derivedFrom"),
    "date": ("type", "qualifier", "point"),
    "publisher": ("places",),
    "place": ("country", "region", "regionType", "city", "uri"),
}
_PLAIN_PARTS: dict[ElementKind, tuple[str, ...]] = {
    "text": ("language",),
    "title": ("language",),
    "name": ("uri", "language"),
    "term": ("uri", "language", "derivedFrom"),
}
_DATE_TYPES = {XSD.date, XSD.dateTime, XSD.gYear, XSD.gYearMonth}
_TITLES = ("title", "name", "prefLabel", "label", "headline")
_TRAITS = ("inSummary", "multiline", "isNumber", "perInstitution", "checked", "marcLanguage", "isTitle")
_ANNOTATIONS = {
    DESCANT[name]
    for names in (_TRAITS, ("kind", "facet", "linksTo", "vocabulary", "heading", "suggests", "dublinCore", "element"))
    for name in (*names, "controlled", "isId", "isRecord", "facetOrder", "formOrder", "marcField")
}
# Every search has these two facets.
_RESERVED_FACETS = ("date", "collection")


def profile_of(graph: Graph, name: str, rules: str, stored: str, notes: Iterable[str] = ()) -> RecordProfile:
    shape = RecordShape(graph, name)
    own = graph.objects(shape.node, DESCANT.valueNodesIn)
    namespace = Namespace(plain(own[0])) if own else DESCANT
    institutions = {
        _text(graph.objects(node, namespace.institutionName)): _text(graph.objects(node, namespace.idPattern))
        for node in graph.objects(shape.node, DESCANT.institution)
    }
    paths = _named(shape, sorted(shape.by_path, key=lambda path: _number(shape.objects(path, SH.order))))
    elements = {each: _element(shape, each, path, is_plain=not own) for each, path in paths.items()}
    if ID not in elements:
        elements = {ID: Element(ID, "ID", "key", namespace.id, repeatable=False, required=True), **elements}
    if institutions and INSTITUTION in elements:
        elements[INSTITUTION] = replace(elements[INSTITUTION], suggested=tuple(institutions))
    title = _title(elements)
    if elements[title].kind == "text":
        elements[title] = replace(elements[title], kind="title")
    first_facets = [
        plain(each) for head in graph.objects(shape.node, DESCANT.facetOrder) for each in members(graph, head)
    ]
    constraints = Graph() if own else shape.constraints()
    unknown = [] if own else [p for p in graph.tables if p in DESCANT and p not in _ANNOTATIONS]
    return RecordProfile(
        name=name,
        rules=rules,
        stored=stored,
        elements=elements,
        title=title,
        facets=tuple(
            dict.fromkeys([*first_facets, *(element.facet for element in elements.values() if element.facet)])
        ),
        sections=_sections(shape, paths, elements),
        headings=dict(_headings(shape, paths)),
        namespace=namespace,
        classes=(namespace.Record, *(each for each in shape.classes if each not in (SM.Record, DESCANT.Record))),
        institutions=institutions,
        shapes=constraints,
        notes=tuple(dict.fromkeys([*notes, *shape.notes, *(f"descant:{local_name(p)} is not used." for p in unknown)])),
    )


def _named(shape: RecordShape, paths: list[Term]) -> dict[str, Term]:
    """Names each element for its property. Where two properties have one name, the later gets a number."""
    named: dict[str, Term] = {}
    for path in paths:
        given = ID if TRUE in shape.objects(path, DESCANT.isId) else _text(shape.objects(path, DESCANT.element))
        stem = re.sub(r"[^\w-]", "_", given or local_name(path)) or "element"
        stem = ID if stem.lower() == ID else stem
        name = next(name for name in (f"{stem}_{n}" if n > 1 else stem for n in count(1)) if name not in named)
        if name != stem:
            shape.notes.append(f"{path} is the element {name}, since another property is called {stem}.")
        named[name] = path
    return named


def _element(shape: RecordShape, name: str, path: Term, is_plain: bool) -> Element:
    def said(predicate: Term) -> list[Term]:
        return shape.objects(path, predicate)

    graph = shape.graph
    aligned = path if is_plain else next(iter(said(SKOS.broadMatch)), None)
    refined = (dublin_core.element_of(each) for each in (aligned, *said(SKOS.broadMatch)))
    in_dublin_core = _text(said(DESCANT.dublinCore)) or next(filter(None, refined), None)
    in_dublin_core = in_dublin_core or (name if name in dublin_core.NAMES else None)
    if in_dublin_core and in_dublin_core not in dublin_core.NAMES:
        raise InputError(f"{name}: {in_dublin_core!r} is not one of the fifteen elements of Dublin Core")
    choices = {plain(term): term for head in said(SH["in"]) for term in members(graph, head)}
    alternatives = [option for head in said(SH["or"]) for option in members(graph, head)]
    datatypes = (*said(SH.datatype), *(each for option in alternatives for each in graph.objects(option, SH.datatype)))
    control = _control(shape, name, path)
    facet = _text(said(DESCANT.facet)) or (name if control.group != "none" or choices else None)
    kind = _kind(shape, name, path, control, datatypes, in_dublin_core)
    is_id = name == ID
    return Element(
        name=name,
        label=_text(said(SH.name) or said(RDFS.label) or graph.objects(path, RDFS.label)) or _in_words(name),
        kind=kind,
        term=(DESCANT.id if is_id else VALUE_NODES[name]) if is_plain else path,
        parts=(_PLAIN_PARTS if is_plain else _PARTS).get(kind, ()),
        aligned=aligned,
        facet=f"{facet}Term" if facet in _RESERVED_FACETS else facet,
        repeatable=not is_id and _number(said(SH.maxCount)) > 1,
        required=is_id or any(_number([least]) > 0 for least in said(SH.minCount)),
        controlled=bool(facet or said(DESCANT.suggests)) or TRUE in said(DESCANT.controlled),
        control=control,
        datatypes=datatypes,
        choices=choices,
        part_choices={} if is_plain else dict(_part_choices(graph, path)),
        suggested=(*choices, *(plain(term) for head in said(DESCANT.suggests) for term in members(graph, head))),
        description=_text(said(SH.description) or said(RDFS.comment)),
        dublin_core=in_dublin_core,
        places_from=next(map(local_name, said(DESCANT.placesFrom)), None),
        guesses=tuple(_guess(graph, node) for node in ([] if is_plain else said(DESCANT.guess))),
        needs_uris=is_plain and shape.tie(path).needs_uris,
        marc_field=_text(said(DESCANT.marcField)),
        traits=frozenset(trait for trait in _TRAITS if TRUE in said(DESCANT[trait])),
    )


def _control(shape: RecordShape, name: str, path: Term) -> Control:
    group = _text(shape.objects(path, DESCANT.linksTo))
    if group and group not in get_args(Group):
        raise InputError(f"{name}: descant:linksTo is one of {', '.join(get_args(Group))}, not {group!r}")
    if (tie := shape.tie(path)).takes_concepts or tie.needs_uris:
        return Control(cast(Group, group or "any"), tie.named)
    return Control(cast(Group, group or ("subjects" if shape.objects(path, DESCANT.facet) else "none")))


def _kind(
    shape: RecordShape, name: str, path: Term, control: Control, datatypes: tuple[Term, ...], in_dublin_core: str | None
) -> ElementKind:
    if name == ID:
        return "key"
    if given := _text(shape.objects(path, DESCANT.kind)):
        if given not in get_args(ElementKind):
            raise InputError(f"{name}: descant:kind is text, name, term, date or link, not {given!r}")
        return cast(ElementKind, given)
    if control.group == "names":
        return "name"
    if control.group != "none" or shape.objects(path, DESCANT.facet) or shape.objects(path, SH["in"]):
        return "term"
    if _DATE_TYPES.intersection(datatypes) or in_dublin_core == "date":
        return "date"
    node_kinds = shape.objects(path, SH.nodeKind)
    if shape.objects(path, SH["class"]) or any(map(shape.describes_others, shape.objects(path, SH.node))):
        return "link"
    return "link" if any("IRI" in kind for kind in node_kinds) else "text"


def _title(elements: dict[str, Element]) -> str:
    """Returns the element by which records are listed: the one so marked or so named, or else the first with text."""
    marked = [name for name, element in elements.items() if "isTitle" in element.traits]
    named = [
        name for title in _TITLES for name, e in elements.items() if title.lower() in (name.lower(), e.label.lower())
    ]
    texts = [name for name, e in elements.items() if e.kind == "text" and e.dublin_core != "identifier"]
    return [*marked, *named, *texts, ID][0]


def _part_choices(graph: Graph, path: Term) -> Iterator[tuple[str, tuple[str, ...]]]:
    """Yields each part of a value for which a rule lists the choices, with those choices."""
    for rule, node in graph.pairs(SH.node):
        paths = graph.objects(rule, SH.path)
        heads = (head for each in paths for head in graph.objects(each, SH.alternativePath))
        if path in paths or any(path in members(graph, head) for head in heads):
            for part in graph.objects(node, SH.property):
                for head in graph.objects(part, SH["in"]):
                    yield local_name(graph.objects(part, SH.path)[0]), tuple(map(plain, members(graph, head)))


def _guess(graph: Graph, node: Term) -> Guess:
    said = graph.describe(node)
    pattern = _text(said.get(DESCANT.when, ()))
    conditions = DESCANT.whenSuggested in said, DESCANT.whenLinked in said
    return Guess(_number(said[SH.order]), _text(said[RDFS.comment]), pattern, *conditions)


def _sections(shape: RecordShape, paths: dict[str, Term], elements: dict[str, Element]) -> dict[str, list[Element]]:
    """Groups the elements for a form, by their `sh:group`. Those with none come first."""

    def place(name: str) -> tuple[float, str, float]:
        if name not in paths:
            return -1, "Record", -1
        order = _number(shape.objects(paths[name], DESCANT.formOrder) or shape.objects(paths[name], SH.order))
        if not (groups := shape.objects(paths[name], SH.group)):
            return -1, "Record", order
        said = shape.graph.describe(groups[0])
        return _number(said.get(SH.order, ())), _text(said.get(RDFS.label, ())) or local_name(groups[0]), order

    sections: dict[str, list[Element]] = {}
    for name in sorted(elements, key=place):
        sections.setdefault(place(name)[1], []).append(elements[name])
    return sections


def _headings(shape: RecordShape, paths: dict[str, Term]) -> Iterator[tuple[str, str]]:
    graph = shape.graph
    yield from ((plain(heading), "lcsh") for heading in graph.objects(shape.node, DESCANT.subjectStrings))
    for name, path in paths.items():
        others = (*shape.objects(path, DESCANT.heading), *shape.objects(path, SH.name))
        yield from ((plain(heading), name) for heading in others)
        for node in shape.objects(path, DESCANT.typedHeading):
            role = f"{name}:{_text(graph.objects(node, RDF.value))}"
            yield from ((plain(heading), role) for heading in graph.objects(node, DESCANT.heading))


def _text(terms: Iterable[Term]) -> str:
    """Returns the text of the first term, preferring one in English or with no language."""
    return next(map(plain, sorted(terms, key=lambda term: language(term)[:2] not in ("", "en"))), "")


def _number(terms: Iterable[Term]) -> float:
    """Returns the least of some numbers, or infinity if there is none."""
    with suppress(ValueError):
        return min(float(plain(term)) for term in terms)
    return float("inf")


def _in_words(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[_-]", " ", name).capitalize()
