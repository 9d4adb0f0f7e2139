"""Runs one validation, from triples to sorted findings with their files and lines."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from descant.formats.notices import Notice
from descant.formats.reading import Reading
from descant.rdf.graph import Graph
from descant.rdf.terms import Term, Triple, plain
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.statements import Statements
from descant.validation import causes, class_links, engines, evidence, runner
from descant.validation.catalogue import catalogue
from descant.validation.engines import Engine, Result
from descant.validation.evidence.context import Context, Evidence, Finder
from descant.validation.findings import SEVERITIES, Finding, FindingKey, Severity
from descant.validation.own_shapes import own_shapes
from descant.validation.settings import RuleSettings
from descant.validation.view import View


class Observation(NamedTuple):
    """A finding, with the RDF terms that repairs and RDF reports need. `result` is None for a reader's notice."""

    finding: Finding
    evidence: Evidence
    result: Result | None


def check(
    entailed: Graph,
    settings: RuleSettings,
    *,
    only: Container[str] | None = None,
    engine: Engine | None = None,
    lang: str | None = None,
    finder: Finder | None = None,
) -> list[Observation]:
    """Runs the rules that are on, or `only` some of them. `lang` is the language of labels in messages.

    The rules for records run only if the caller gives the `finder` that explains their results.
    """
    engine = engine or engines.engine_named(None)
    rules = {rule: severity for rule, severity in settings.active().items() if only is None or rule in only}
    rules = {rule: severity for rule, severity in rules.items() if finder or rule not in catalogue().record_rules}
    context = Context(View(entailed), lang)
    passes = [(context, rules)]
    if settings.allow_links and (apart := {r: s for r, s in rules.items() if catalogue().skips_allowed_links(r)}):
        without_links = Context(View(class_links.without_allowed(entailed, settings.allow_links)), lang)
        passes = [(context, {r: s for r, s in rules.items() if r not in apart}), (without_links, apart)]
    observations = []
    for seen, run in passes:
        results = sorted(runner.run(seen.view, run, settings.profile, engine), key=_result_order)
        explained = [o for rule, result in results for o in _explain(seen, rule, rules[rule], result, finder)]
        causes.attribute(seen.view, explained)
        observations += explained
    if settings.shapes:
        own = _check_own_shapes(context, settings, engine)
        observations += [o for o in own if only is None or o.finding.rule in only]
    return _distinct(observations)


def check_reading(
    reading: Reading,
    graphs: Graphs,
    settings: RuleSettings,
    *,
    only: Container[str] | None = None,
    engine: Engine | None = None,
    lang: str | None = None,
) -> list[Observation]:
    """Validates files as `check` does, and adds each finding's file and line and the reader's notices."""
    observations = check(graphs.entailed, settings, only=only, engine=engine, lang=lang)
    _locate(reading, graphs, observations)
    return in_order(observations + of_notices(reading.notices, settings))


def of_notices(notices: list[Notice], settings: RuleSettings) -> list[Observation]:
    """Turns a reader's notices into findings, for the rules that are on."""
    active, rules = settings.active(), catalogue().rules
    findings = (
        Finding(n.rule, active[n.rule], "", n.value, n.message, n.file, n.line, rules[n.rule].clause)
        for n in notices
        if n.rule in active
    )
    return [Observation(finding, Evidence(None), None) for finding in findings]


def in_order(observations: list[Observation]) -> list[Observation]:
    """Sorts findings by severity, worst first, then by rule, then by file and line."""

    def position(observation: Observation) -> tuple[int, str, str, int, str, str]:
        f = observation.finding
        return SEVERITIES.index(f.severity), f.rule, f.file or "", f.line or 0, f.focus, f.value or ""

    return sorted(observations, key=position)


def beyond(observations: list[Observation], known: Counter[FindingKey]) -> list[Observation]:
    """Returns the observations that are not in `known`. A key that is known n times excuses n observations."""
    unmatched = known.copy()
    new = []
    for observation in observations:
        unmatched[observation.finding.key] -= 1
        if unmatched[observation.finding.key] < 0:
            new.append(observation)
    return new


def _result_order(item: tuple[str, Result]) -> tuple[Term, Term, Term, Term]:
    result = item[1]
    return result.shape, result.focus, result.value or "", result.component


def _explain(
    context: Context, rule: str, severity: Severity, result: Result, finder: Finder | None
) -> Iterator[Observation]:
    """Yields the findings that one engine result stands for, each with its message filled in."""
    known = catalogue()
    template = known.message(result.shape, rule)
    for found in _as_written(context.view, (finder or evidence.finder_for(rule))(context, result)):
        value = found.shown or found.value
        message = template.format(
            focus=context.name(found.focus) if found.focus else "",
            value=context.name(value) if value else "",
            **found.words,
        )
        found.words = {}
        yield Observation(_finding(rule, severity, found, message, known.rules[rule].clause), found, result)


def _as_written(view: View, all_found: Iterable[Evidence]) -> Iterator[Evidence]:
    """Replaces text in the normal form with the text of the data, so that lines and repairs can find it."""
    for found in all_found:
        value = found.shown or found.value
        if not (found.focus and value) or (texts := view.as_written(found.focus, found.predicate, value)) == [value]:
            yield found
        elif found.shown:
            yield replace(found, shown=texts[-1])
        else:
            yield from (replace(found, value=text) for text in texts)


def _check_own_shapes(context: Context, settings: RuleSettings, engine: Engine) -> Iterator[Observation]:
    own = own_shapes(settings.shapes)
    results = (engines.reference if own.beyond_core else engine)(own.graph, context.view.for_own_shapes())
    for result in sorted(results, key=lambda result: _result_order(("", result))):
        rule = own.rule(result.shape)
        if severity := settings.severity(rule, own.severity(result.shape)):
            value = None if result.value == result.focus else result.value
            found = Evidence(result.focus, value, own.path(result.shape))
            subject = context.name(result.focus) + (f", at {context.name(value)}" if value else "")
            message = f"{subject}: {own.message(result.shape, result.component, result.message)}"
            finding = _finding(rule, severity, found, message, None)
            # One shape can require several properties, and each missing one is a separate finding.
            if value is None and found.predicate:
                finding.value = plain(found.predicate)
            yield Observation(finding, found, result)


def _finding(rule: str, severity: Severity, found: Evidence, message: str, clause: str | None) -> Finding:
    focus = plain(found.focus) if found.focus else ""
    return Finding(rule, severity, focus, plain(found.value) if found.value else None, message, None, None, clause)


def _distinct(observations: list[Observation]) -> list[Observation]:
    """Drops repeated findings and sorts the rest. Those of a user's shape are repeats only if their messages match."""
    first: dict[tuple[str, Term | None, Term | None, str], Observation] = {}
    for observation in observations:
        finding, found, _ = observation
        own_message = "" if finding.rule in catalogue().rules else finding.message
        first.setdefault((finding.rule, found.focus, found.value, own_message), observation)
    return in_order(list(first.values()))


def _locate(reading: Reading, graphs: Graphs, observations: list[Observation]) -> None:
    """Sets each finding's file and line to those of the offending statement, or else of the concept."""
    statements = Statements(graphs.stated.describe, graphs.entailed.describe, graphs.schema)
    offending = [_offending_triple(graphs, statements, o.evidence) for o in observations]
    places = reading.places({triple for triple in offending if triple})
    pairs = list(zip(observations, offending, strict=True))
    mentions = reading.first_mentions({e.focus for (_, e, _), triple in pairs if e.focus and triple not in places})
    whole = reading.documents[0].name if len(reading.documents) == 1 else None
    for (finding, found, _), triple in pairs:
        place = places.get(triple) if triple else None
        finding.file, finding.line = place or mentions.get(found.focus or "") or (whole, None)


def _offending_triple(graphs: Graphs, statements: Statements, found: Evidence) -> Triple | None:
    """Returns the triple that a finding is about as the file states it, which may be an inverse or SKOS-XL."""
    focus, predicate = found.focus, found.predicate
    value = found.shown or found.value
    if focus and predicate and not value:
        value = max(graphs.entailed.objects(focus, predicate), default=None)
    if not focus or not value:
        return None
    if not predicate or (focus, predicate, value) not in graphs.entailed:
        predicate = next((p for p, table in graphs.entailed.tables.items() if value in table.get(focus, ())), None)
    if not predicate:
        return None
    if (focus, predicate, value) in graphs.stated:
        return focus, predicate, value
    return min(statements.holding(focus, predicate, value), key=lambda t: (t[0] != focus, t), default=None)
