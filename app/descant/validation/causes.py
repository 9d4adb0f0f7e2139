"""Looks in the data for the one cause behind many findings, so that a report can say it once.

A cause changes no finding. Where a rule's findings have none of these, the rule's own `descant:saysOfMany` is used.
"""

from collections.abc import Mapping

from descant.rdf.namespaces import HOME, RDF, SKOS
from descant.rdf.terms import Term, plain
from descant.validation import class_links
from descant.validation.catalogue import local_name
from descant.validation.class_links import ClassPair
from descant.validation.evidence import Explained
from descant.validation.evidence.context import Evidence
from descant.validation.findings import Cause
from descant.validation.view import View

# In the profile lcmpt another shape states the rule, and declaring tops would not satisfy it.
_USUAL_ORPHAN_SHAPE = f"<{HOME}shapes/orphan>"
_LEAST_UNDECLARED_TOPS = 5


def attribute(view: View, by_rule: Mapping[str, list[Explained]]) -> None:
    """Sets the `cause` of each piece of evidence that has one in common with others."""
    _undeclared_tops(
        view, [found for found, result in by_rule.get("orphan", ()) if result.shape == _USUAL_ORPHAN_SHAPE]
    )
    redundant = ((found.focus or "", found.value or "") for found, _ in by_rule.get("next-broader", ()))
    for pair in class_links.by_design(view.graph, redundant):
        for rule in _SAYS_OF_CLASS_LINKS:
            cause = _class_link_cause(rule, pair)
            for found, _ in by_rule.get(rule, ()):
                if not found.cause and _is_due_to(view, pair, rule, found.focus or "", found.value or ""):
                    found.cause = cause


def _undeclared_tops(view: View, orphans: list[Evidence]) -> None:
    graph = view.graph
    declared = graph.instances(SKOS.ConceptScheme, by=RDF.type) if orphans else []
    schemes_of = {found.focus: graph.objects(found.focus or "", SKOS.inScheme) or declared for found in orphans}
    option = "--declare-tops" + ("" if all(len(schemes) == 1 for schemes in schemes_of.values()) else " --scheme URI")
    remedy = f"If they are the tops, `descant fix FILE {option}` declares them."
    with_tops = graph.table(SKOS.hasTopConcept)
    where = "their scheme" if with_tops else "the vocabulary"
    says = f"{{count}} concepts have no broader term, and {where} declares no top concepts. {remedy}"
    no_tops, some_tops = (
        Cause(says, _LEAST_UNDECLARED_TOPS),
        Cause(f"{{count}} concepts have no broader term. {remedy}"),
    )
    for found in orphans:
        schemes = schemes_of[found.focus]
        has_tops = any(scheme in with_tops for scheme in schemes) if schemes else with_tops
        found.cause = some_tops if has_tops else no_tops


_SAYS_OF_CLASS_LINKS = {
    "next-broader": "{count} redundant links go from a {lower} to a {upper}. Most concepts of the one class are filed "
    "under the other, so this looks to be by design, and `descant fix` leaves them. To allow such links, put this at "
    "the top of a `--config` file: `{line}`",
    "too-many-broader": "{count} of these count links from a {lower} to a {upper}, which `allow_links` leaves out.",
    "related-siblings": "{count} of these pairs share only a {upper}, which `allow_links` leaves out.",
}


def _class_link_cause(rule: str, pair: ClassPair) -> Cause:
    line = f'allow_links = [{{ from = "{plain(pair.lower)}", to = "{plain(pair.upper)}" }}]'
    names = {"lower": local_name(pair.lower), "upper": local_name(pair.upper)}
    says = _SAYS_OF_CLASS_LINKS[rule].format(count="{count}", line=line, **names)
    return Cause(says, class_links.LEAST_BY_DESIGN, by_design=True)


def _is_due_to(view: View, pair: ClassPair, rule: str, focus: Term, value: Term) -> bool:
    graph = view.graph
    if rule == "next-broader":
        return pair.joins(graph, focus, value)
    parents = graph.objects(focus, SKOS.broader)
    if rule == "too-many-broader":
        return any(pair.joins(graph, focus, parent) for parent in parents)
    shared = set(parents).intersection(graph.objects(value, SKOS.broader))
    return all(pair.joins(graph, focus, parent) or pair.joins(graph, value, parent) for parent in shared)
