"""Finds the evidence for the rules about labels, notations and SKOS's own terms."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from difflib import get_close_matches
from functools import partial
from itertools import islice

from descant.rdf.namespaces import RDF, SKOS, shorten
from descant.rdf.terms import Term, is_literal, language, literal, plain, with_text
from descant.thesaurus import properties
from descant.validation import samples
from descant.validation.catalogue import local_name
from descant.validation.engines import Result
from descant.validation.evidence.context import Context, Evidence, Finder, Words, quote
from descant.validation.json_labels import text_inside

ConceptsByName = dict[Term, list[tuple[Term, Term]]]
"""Maps a label or notation to the concepts that have it, each with its own spelling of it."""

_SKOS_NAMES = [
    *(name for table in (properties.LABELS, properties.NOTES, properties.MAPPINGS) for name in table),
    *("Collection", "Concept", "ConceptScheme", "OrderedCollection", "member", "memberList", "notation"),
    *("broader", "broaderTransitive", "narrower", "narrowerTransitive", "related"),
    *("hasTopConcept", "inScheme", "topConceptOf"),
]


def _concepts_by_name(
    context: Context, predicates: list[Term], spelling: Callable[[Term], Term] | None = None
) -> ConceptsByName:
    """Returns the names that occur more than once, with the current concepts that have them."""
    by_name: ConceptsByName = defaultdict(list)
    shared, named = samples.sharing(context.graph, predicates, spelling), context.graph.terms.named
    shared = shared.starting_in(context.view.current_nodes())
    for concept, name in zip(named(shared.starts), named(shared.ends), strict=True):
        by_name[spelling(name) if spelling else name].append((concept, name))
    return {name: sorted(found) for name, found in by_name.items()}


def _lower_case(label: Term) -> Term:
    return with_text(label, plain(label).lower()) if "\\" in label and is_literal(label) else label.lower()


def _by_preferred_label(context: Context) -> ConceptsByName:
    return _concepts_by_name(context, [SKOS.prefLabel], _lower_case)


def _by_any_label(context: Context) -> ConceptsByName:
    return _concepts_by_name(context, [SKOS.prefLabel, SKOS.altLabel])


def _by_notation(context: Context) -> ConceptsByName:
    return _concepts_by_name(context, [SKOS.notation])


def _others(context: Context, concept: Term, sharing: list[tuple[Term, Term]], named: bool = True) -> Words:
    """Lists a few of the other concepts that share a name. Pass `named=False` for IRIs, where labels would be alike."""
    others = list(islice(dict.fromkeys(other for other, _ in sharing[:20] if other != concept), 3))
    shown = ", ".join(map(context.name if named else shorten, others))
    return {"others": shown + (" and more" if len(sharing) > len(others) + 2 else "")}


def _duplicate_preflabel(context: Context, result: Result) -> Iterator[Evidence]:
    sharing = context.once(_by_preferred_label).get(_lower_case(result.value or ""), [])
    for concept, label in sharing:
        yield Evidence(concept, label, SKOS.prefLabel, partial(_others, context, concept, sharing, named=False))


def _ambiguous_variant(context: Context, result: Result) -> Iterator[Evidence]:
    def words() -> Words:
        return _others(context, result.focus, context.once(_by_any_label).get(result.value or "", []))

    yield Evidence(result.focus, result.value, SKOS.altLabel, words)


def _ambiguous_notation(context: Context, result: Result) -> Iterator[Evidence]:
    found = result.value or ""
    if local_name(result.shape) == "several-notations":
        notations = sorted(context.graph.objects(found, SKOS.notation))
        yield Evidence(found, None, SKOS.notation, {"values": context.names(notations)})
        return
    by_scheme: ConceptsByName = defaultdict(list)
    for concept, notation in context.once(_by_notation).get(found, []):
        for scheme in context.graph.objects(concept, SKOS.inScheme) or ("",):
            by_scheme[scheme].append((concept, notation))
    for _, sharing in sorted(by_scheme.items()):
        for concept, notation in sharing if len(sharing) > 1 else ():
            yield Evidence(concept, notation, SKOS.notation, partial(_others, context, concept, sharing))


def _preflabel_per_language(context: Context, result: Result) -> Iterator[Evidence]:
    by_language = defaultdict(list)
    for label in sorted(filter(is_literal, context.graph.objects(result.focus, SKOS.prefLabel))):
        by_language[language(label)].append(label)
    for tag, labels in by_language.items():
        if len(labels) > 1:
            words = {
                "count": str(len(labels)),
                "language": f"in {tag}" if tag else "with no language tag",
                "values": context.names(labels),
            }
            yield Evidence(result.focus, literal(tag), SKOS.prefLabel, words, shown=labels[-1])


def _label_clash(context: Context, result: Result) -> Iterator[Evidence]:
    hidden = result.value in context.graph.objects(result.focus, SKOS.hiddenLabel)
    yield Evidence(result.focus, result.value, SKOS.hiddenLabel if hidden else SKOS.altLabel)


def _json_in_label(context: Context, result: Result) -> Iterator[Evidence]:
    label = result.value or '""'
    text = text_inside(plain(label), language(label))
    yield Evidence(
        result.focus, label, words={"text": f"its text, {quote(text)}" if text else "the text that is meant"}
    )


def _misspelt_skos(context: Context, result: Result) -> Iterator[Evidence]:
    term = result.value or ""
    name = local_name(term)
    by_lower_case = {known.lower(): known for known in _SKOS_NAMES}
    near = get_close_matches(name.lower(), by_lower_case, n=1)
    if term not in SKOS and name in _SKOS_NAMES:
        advice = f"The SKOS namespace is <{SKOS.base}>."
    else:
        advice = f"Did you mean skos:{by_lower_case[near[0]]}?" if near else "Use a term of your own namespace."
    words = {"term": shorten(term), "advice": advice}
    for subject, objects in context.graph.table(term).items():
        yield Evidence(subject, term, term, words, shown=objects[0])
    for subject in context.graph.instances(term, by=RDF.type):
        yield Evidence(subject, term, RDF.type, words)


FINDERS: dict[str, Finder] = {
    "ambiguous-notation": _ambiguous_notation,
    "ambiguous-variant": _ambiguous_variant,
    "duplicate-preflabel": _duplicate_preflabel,
    "json-in-label": _json_in_label,
    "label-clash": _label_clash,
    "misspelt-skos": _misspelt_skos,
    "preflabel-per-language": _preflabel_per_language,
}
