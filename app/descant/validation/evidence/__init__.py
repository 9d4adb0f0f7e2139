"""Turns a shape's result into what an editor needs to know: which concepts, which statement, and why.

A *finder* does this for one rule. One result can stand for several findings, as when three concepts share a label, and
several results for one, as when both ends of a link report it. A finder cannot overrule its shape: a result that it
cannot explain is reported as it is. Only a rule that states a `descant:exception` has results set aside.
"""

from collections.abc import Iterator
from dataclasses import replace

from descant.rdf.terms import Term
from descant.validation.engines import Result
from descant.validation.evidence import labels, languages, links
from descant.validation.evidence.context import Context, Evidence, Finder, as_reported, reported
from descant.validation.view import View

_FINDERS = links.FINDERS | labels.FINDERS | languages.FINDERS
EXCEPTIONS = links.EXCEPTIONS

Explained = tuple[Evidence, Result]


def explain(context: Context, rule: str, results: list[Result], finder: Finder | None = None) -> list[Explained]:
    """Returns the evidence of each distinct finding that a rule's results stand for, with the first such result."""
    finder = finder or _FINDERS.get(rule, as_reported)
    if is_exception := EXCEPTIONS.get(rule):
        results = [result for result in results if not is_exception(context, result)]
    if finder is as_reported and not context.view.has_other_forms:
        # A rule such as `undocumented` has a result for every concept, so the commonest case is kept short.
        explained = [(reported(result), result) for result in results]
    else:
        explained = [
            (written, result)
            for result in sorted(results, key=result_order)
            for found in [*finder(context, result)] or [replace(reported(result), is_explained=False)]
            for written in _as_written(context.view, found)
        ]
    distinct: dict[tuple[Term | None, Term | None], Explained] = {}
    for pair in explained:
        distinct.setdefault((pair[0].focus, pair[0].value), pair)
    return list(distinct.values())


def result_order(result: Result) -> tuple[Term, Term, Term, Term]:
    return result.shape, result.focus, result.value or "", result.component


def _as_written(view: View, found: Evidence) -> Iterator[Evidence]:
    """Replaces text in the normal form with the text of the data, so that lines and repairs can find it."""
    value = found.shown or found.value
    texts = (
        view.as_written(found.focus, found.predicate, value) if view.has_other_forms and found.focus and value else []
    )
    if texts in ([], [value]):
        yield found
    elif found.shown:
        yield replace(found, shown=texts[-1])
    else:
        yield from (replace(found, value=text) for text in texts)
