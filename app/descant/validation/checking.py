"""Runs one validation, from triples to sorted findings with their files and lines."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from descant.formats.notices import Notice
from descant.formats.reading import Reading
from descant.rdf.graph import Graph
from descant.rdf.terms import Term, plain
from descant.thesaurus.graphs import Graphs
from descant.validation import causes, class_links, engines, evidence, locating, runner
from descant.validation.catalogue import catalogue
from descant.validation.engines import Engine, Result
from descant.validation.evidence import Explained
from descant.validation.evidence.context import Context, Evidence, Finder
from descant.validation.findings import SEVERITIES, Cause, Finding, FindingKey, Severity
from descant.validation.own_shapes import own_shapes
from descant.validation.settings import RuleSettings
from descant.validation.view import View

_TOO_MANY_TO_LIST = 1_000
_EXAMPLES = 100

Examples = Callable[[list[Explained]], list[Explained]]
"""A function that picks a few of a flood of findings."""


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
    examples: Examples | None = None,
) -> list[Observation]:
    """Runs the rules that are on, or `only` some of them. `lang` is the language of labels in messages.

    The rules for records run only if the caller gives the `finder` that explains their results. With `examples`, a
    flood of findings is counted, and only those that it picks are worked out.
    """
    engine = engine or engines.engine_named(None)
    rules = {rule: severity for rule, severity in settings.active().items() if only is None or rule in only}
    rules = {rule: severity for rule, severity in rules.items() if finder or rule not in catalogue().record_rules}
    context = Context(View(entailed), lang)
    passes = [(context, rules)]
    if settings.allow_links and (apart := {r: s for r, s in rules.items() if catalogue().skips_allowed_links(r)}):
        without_links = Context(View(class_links.without_allowed(entailed, settings.allow_links)), lang)
        passes = [(context, {r: s for r, s in rules.items() if r not in apart}), (without_links, apart)]
    observations: list[Observation] = []
    for seen, run in passes:
        results = runner.run(seen.view, run, settings.profile, engine)
        explained = {rule: evidence.explain(seen, rule, found, finder) for rule, found in results.items()}
        causes.attribute(seen.view, explained)
        for rule, found in explained.items():
            observations += _observations(seen, rule, rules[rule], found, examples)
    if settings.shapes:
        own = _distinct(_check_own_shapes(context, settings, engine))
        observations += [o for o in own if only is None or o.finding.rule in only]
    return in_order(observations)


def check_reading(
    reading: Reading,
    graphs: Graphs,
    settings: RuleSettings,
    *,
    only: Container[str] | None = None,
    engine: Engine | None = None,
    lang: str | None = None,
    abridged: bool = False,
) -> list[Observation]:
    """Validates files as `check` does, and adds each finding's file and line and the reader's notices."""
    examples = partial(locating.earliest, reading, _EXAMPLES) if abridged else None
    observations = check(graphs.entailed, settings, only=only, engine=engine, lang=lang, examples=examples)
    locating.locate(reading, graphs, [(finding, found) for finding, found, _ in observations])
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


def _observations(
    context: Context, rule: str, severity: Severity, explained: list[Explained], examples: Examples | None
) -> Iterator[Observation]:
    """Yields a rule's findings. Of a flood with one cause, the last example counts those that are left out."""
    if not examples or len(explained) <= _TOO_MANY_TO_LIST:
        yield from (_observation(context, rule, severity, *pair) for pair in explained)
        return
    by_cause: dict[Cause | None, list[Explained]] = defaultdict(list)
    for pair in explained:
        by_cause[pair[0].cause].append(pair)
    for flood in by_cause.values():
        shown = [_observation(context, rule, severity, *pair) for pair in examples(flood)]
        shown[-1].finding.stands_for += len(flood) - len(shown)
        yield from shown


def _observation(context: Context, rule: str, severity: Severity, found: Evidence, result: Result) -> Observation:
    """Makes the finding for a piece of evidence, with its message filled in."""
    known = catalogue()
    value = found.shown or found.value
    names = {"focus": context.name(found.focus) if found.focus else "", "value": context.name(value) if value else ""}
    if found.is_explained:
        words = found.words() if callable(found.words) else found.words
        message = known.message(result.shape, rule).format(**names, **words or {})
    else:
        where = f", at {names['value']}" if value else ""
        message = f"{names['focus'] or 'The vocabulary'} fails this rule{where}. {known.rules[rule].description}"
    # The words would keep the whole graph in memory for as long as the report.
    found.words = None
    finding = _finding(rule, severity, found, message, known.rules[rule].clause)
    if found.cause:
        finding.cause = found.cause
    return Observation(finding, found, result)


def _check_own_shapes(context: Context, settings: RuleSettings, engine: Engine) -> Iterator[Observation]:
    own = own_shapes(settings.shapes)
    results = engine(own.graph, context.view.for_own_shapes())
    for result in sorted(results, key=evidence.result_order):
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


def _distinct(observations: Iterable[Observation]) -> Iterable[Observation]:
    """Drops the repeats among the findings of a user's shapes, which are those whose messages match too."""
    first: dict[tuple[str, Term | None, Term | None, str], Observation] = {}
    for observation in observations:
        finding, found, _ = observation
        first.setdefault((finding.rule, found.focus, found.value, finding.message), observation)
    return first.values()
