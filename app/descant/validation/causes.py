"""Looks in the data for the one cause behind many findings, so that a report can say it once.

A cause changes no finding. Where a rule's findings have none of these, the rule's own `descant:saysOfMany` is used.
"""

from collections import defaultdict
from collections.abc import Iterable

from descant.rdf.namespaces import HOME, RDF, SKOS
from descant.rdf.terms import Term, plain
from descant.validation import class_links
from descant.validation.catalogue import local_name
from descant.validation.class_links import ClassPair
from descant.validation.engines import Result
from descant.validation.evidence.context import Evidence
from descant.validation.findings import Cause, Finding
from descant.validation.view import View

_Observed = tuple[Finding, Evidence, Result | None]
# In the profile lcmpt another shape states the rule, and declaring tops would not satisfy it.
_USUAL_ORPHAN_SHAPE = f"<{HOME}shapes/orphan>"
_LEAST_UNDECLARED_TOPS = 5


def attribute(view: View, observations: Iterable[_Observed]) -> None:
    """Sets the `cause` of each finding that has one in common with others."""
    by_rule: dict[str, list[tuple[Finding, Term, Term]]] = defaultdict(list)
    for finding, found, result in observations:
        if finding.rule in _SAYS_OF_CLASS_LINKS or (result and result.shape == _USUAL_ORPHAN_SHAPE):
            by_rule[finding.rule].append((finding, found.focus or "", found.value or ""))
    _undeclared_tops(view, by_rule["orphan"])
    for pair in class_links.by_design(view.graph, ((lower, upper) for _, lower, upper in by_rule["next-broader"])):
        for rule in _SAYS_OF_CLASS_LINKS:
            cause = _class_link_cause(rule, pair)
            for finding, focus, value in by_rule[rule]:
                if not finding.cause and _is_due_to(view, pair, rule, focus, value):
                    finding.cause = cause


def _undeclared_tops(view: View, orphans: list[tuple[Finding, Term, Term]]) -> None:
    graph = view.graph
    declared = graph.instances(SKOS.ConceptScheme, by=RDF.type) if orphans else []
    schemes_of = {concept: graph.objects(concept, SKOS.inScheme) or declared for _, concept, _ in orphans}
    option = "--declare-tops" + ("" if all(len(schemes) == 1 for schemes in schemes_of.values()) else " --scheme URI")
    remedy = f"If they are the tops, `descant fix FILE {option}` declares them."
    with_tops = graph.table(SKOS.hasTopConcept)
    where = "their scheme" if with_tops else "the vocabulary"
    says = f"{{count}} concepts have no broader term, and {where} declares no top concepts. {remedy}"
    no_tops, some_tops = (
        Cause(says, _LEAST_UNDECLARED_TOPS),
        Cause(f"{{count}} concepts have no broader term. {remedy}"),
    )
    for finding, concept, _ in orphans:
        has_tops = any(scheme in with_tops for scheme in schemes_of[concept]) if schemes_of[concept] else with_tops
        finding.cause = some_tops if has_tops else no_tops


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
