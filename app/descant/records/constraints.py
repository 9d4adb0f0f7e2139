"""Runs the shapes of a record profile, and says in a cataloguer's words what each result means."""

from collections.abc import Container, Iterator

from descant.rdf.graph import Graph
from descant.rdf.namespaces import RDF, SH, XSD, shorten
from descant.rdf.terms import Term, is_blank, plain
from descant.records import triples
from descant.records.profiles.model import ID, Element, RecordProfile
from descant.records.profiles.ties import members
from descant.validation import engines
from descant.validation.catalogue import SEVERITY_NAMES, local_name
from descant.validation.checking import Observation
from descant.validation.engines import Engine, Result
from descant.validation.evidence.context import Evidence, quote
from descant.validation.findings import Finding, count
from descant.validation.settings import RuleSettings

_RULES = {SH.MinCountConstraintComponent: "element-missing", SH.MaxCountConstraintComponent: "element-repeated"}
_DEMANDS = {
    "pattern": "match the pattern {}",
    "minLength": "have at least {} characters",
    "maxLength": "have at most {} characters",
    "minInclusive": "be at least {}",
    "maxInclusive": "be at most {}",
    "minExclusive": "be more than {}",
    "maxExclusive": "be less than {}",
    "in": "be one of: {}",
    "languageIn": "be in one of the languages: {}",
    "hasValue": "include {}",
    "uniqueLang": "have at most one value in each language",
    "equals": "be the same as {}",
    "disjoint": "differ from {}",
    "lessThan": "be less than {}",
    "lessThanOrEquals": "be no more than {}",
}
_DATATYPES = {
    XSD.date: "a date, as YYYY-MM-DD",
    XSD.dateTime: "a date and time, as YYYY-MM-DDThh:mm:ss",
    XSD.gYear: "a year",
    XSD.gYearMonth: "a month, as YYYY-MM",
    XSD.integer: "a whole number",
    XSD.decimal: "a number",
    XSD.boolean: "true or false",
    XSD.string: "text",
    RDF.langString: "text with a language, which a table gives by a heading such as title@en",
}


def check(
    graph: Graph, profile: RecordProfile, settings: RuleSettings, rules: Container[str], engine: Engine
) -> Iterator[Observation]:
    """Yields what the profile's shapes find in some records, for those of their three rules that are in `rules`."""
    shapes = profile.shapes
    if not (shapes.tables and any(rule in rules for rule in (*_RULES.values(), "value-invalid"))):
        return
    for result in set((engines.reference if SH.sparql in shapes.tables else engine)(shapes, graph)):
        rule = _RULES.get(result.component, "value-invalid")
        stated = next(iter(shapes.objects(result.shape, SH.severity)), SH.Violation)
        if rule in rules and (severity := settings.severity(rule, SEVERITY_NAMES.get(stated, "info"))):
            path = next(iter(shapes.objects(result.shape, SH.path)), None)
            element = profile.by_predicate.get(path or "")
            value = None if result.value == result.focus else result.value
            message = f"{record_name(graph, result.focus, profile)} {_fault(graph, shapes, result, element, value)}"
            # Two faults of one value, or one text in two elements, must be two findings.
            key = " ".join(filter(None, (element.name if element else "", value and plain(value)))) or None
            yield Observation(
                Finding(rule, severity, plain(result.focus), key, message, None, None, None),
                Evidence(result.focus, value, path),
                result,
            )


def record_name(graph: Graph, node: Term, profile: RecordProfile) -> str:
    """Returns how a message begins: with the record's ID and title."""
    ids, title = sorted(graph.objects(node, profile.namespace.id))[:1], profile.elements[profile.title]
    titles = sorted(graph.objects(node, title.term) or graph.objects(node, title.aligned or ""))[: title.name != ID]
    texts = (triples.value_of(each, graph.describe, profile.namespace).shown for each in titles)
    return " ".join(["Record", *(quote(plain(id))[1:-1] for id in ids), *map(quote, texts)])


def _fault(graph: Graph, shapes: Graph, result: Result, element: Element | None, value: Term | None) -> str:
    name = local_name(result.component).removesuffix("ConstraintComponent")
    parameter = "sparql" if name == "SPARQL" else name[0].lower() + name[1:]
    arguments = shapes.objects(result.shape, SH[parameter])
    own = next(map(plain, sorted(shapes.objects(result.shape, SH.message))), None)
    own = own or (result.message if parameter == "sparql" else None)
    if not element:
        return f"fails a constraint of its profile. {own or f'It must meet sh:{parameter}.'}"
    values = sorted(graph.objects(result.focus, element.aligned or ""))
    listed = ", ".join(quote(plain(each)) for each in values[:6])
    has = f"has {count(len(values), 'value')} for {element.label}: {listed}." if values else f"has no {element.label}."
    if parameter in ("minCount", "maxCount"):
        number = "one" if plain(arguments[0]) == "1" else plain(arguments[0])
        return f"{has} {own or ('Give at least' if parameter == 'minCount' else 'Keep at most') + f' {number}.'}"
    has = f"has the {element.label} {quote(plain(value))}." if value else has
    return f"{has} {own or f'It must {_demand(shapes, parameter, arguments)}.'}"


def _demand(shapes: Graph, parameter: str, arguments: tuple[Term, ...]) -> str:
    terms = [term for each in arguments for term in (members(shapes, each) if is_blank(each) else [each])]
    if parameter == "datatype":
        return f"be {_DATATYPES.get(terms[0]) or f'a valid {shorten(terms[0])}'}"
    if parameter == "nodeKind":
        return "be text" if "Literal" in terms[0] else "be a URI"
    if parameter in _DEMANDS:
        shown = [local_name(t) if parameter.startswith(("less", "equals", "disjoint")) else plain(t) for t in terms]
        return _DEMANDS[parameter].format(", ".join(shown[:20]) + (", ..." if shown[20:] else ""))
    known = (*_DEMANDS, "datatype", "nodeKind")
    options = [
        _demand(shapes, p, o) for t in terms if parameter == "or" for p in known if (o := shapes.objects(t, SH[p]))
    ]
    return ", or ".join(options) or f"meet the profile's sh:{parameter}"
