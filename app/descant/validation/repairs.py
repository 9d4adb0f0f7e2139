"""Repairs a file's graph, by changing only the triples at fault. `right_answers` decides what the repairs are."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from descant.formats.reading import Reading
from descant.rdf.graph import Graph
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import Term, is_literal, is_resource, language, literal, plain, with_text
from descant.thesaurus import properties
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entries import Step
from descant.thesaurus.graphs import Graphs
from descant.validation import checking, right_answers
from descant.validation.evidence.context import Context, Evidence
from descant.validation.evidence.links import broader_steps
from descant.validation.normal_form import normal
from descant.validation.right_answers import Choices, Repair
from descant.validation.settings import RuleSettings
from descant.validation.view import View

_TEXTS = (*properties.LABELS.values(), *properties.NOTES.values())


@dataclass
class Outcome:
    """The repaired graph, with the repairs that were made and the findings that were left."""

    graph: Graph
    made: list[Repair] = field(default_factory=list)
    left: list[Repair] = field(default_factory=list)


class _NeedsDecisionError(Exception):
    """Raised when a finding could be repaired in several ways, so that a person has to choose."""


def repair(reading: Reading, settings: RuleSettings, choices: Choices) -> Outcome:
    """Validates and repairs repeatedly, until nothing changes.

    One repair can call for another: trimming a variant, for example, can make it equal the preferred label.
    """
    outcome = Outcome(reading.graph)
    outcome.made = [Repair(n.rule, "", n.message, n.file, n.line) for n in reading.notices if n.line]
    while True:
        graphs = Graphs.of(outcome.graph)
        repairer = _Repairer(graphs, choices)
        repairs = repairer.by_rule()
        observed = checking.check_reading(reading, graphs, settings, only=choices.rules)
        observed, meant = (observed, []) if choices.all_redundant else right_answers.without_those_by_design(observed)
        outcome.left = []
        for finding, evidence, result in observed:
            try:
                message = repairs[finding.rule](evidence) if result else None
                entries = outcome.made
            except _NeedsDecisionError as reason:
                message, entries = str(reason), outcome.left
            if message:
                entries.append(Repair(finding.rule, finding.focus, message, finding.file, finding.line))
        outcome.left += meant
        if not (repairer.draft.added or repairer.draft.removed):
            return outcome
        outcome.graph = outcome.graph.minus(repairer.draft.removed).plus(repairer.draft.added)


class _Repairer:
    """Collects one round of repairs in a draft.

    Each method in `by_rule` repairs one finding and returns a message that says what it did. It returns None if there
    is nothing to do, as when an earlier repair has dealt with the finding.
    """

    def __init__(self, graphs: Graphs, choices: Choices) -> None:
        self.draft = Draft(graphs, graphs.schema, lambda node: self._referrers.get(node, ()))
        self._graphs = graphs
        self._choices = choices
        self._view = View(graphs.entailed)
        self._name = Context(self._view).name
        self._steps: dict[Term, list[Step]] = {}

    def by_rule(self) -> dict[str, Callable[[Evidence], str | None]]:
        return {
            "next-broader": self._remove_redundant_link,
            "json-in-label": self._unwrap,
            "stray-space": self._trim,
            "label-clash": self._remove_repeated_label,
            "orphan": self._declare_top,
            "language-tag-missing": self._tag,
        }

    @cached_property
    def _referrers(self) -> dict[Term, list[Term]]:
        referrers = defaultdict(list)
        for subject, _, o in self._graphs.stated:
            if not is_literal(o):
                referrers[o].append(subject)
        return referrers

    def _broader(self, concept: Term) -> list[Step]:
        if concept not in self._steps:
            self._steps[concept] = broader_steps(self._view.graph, concept)
        return self._steps[concept]

    def _remove_redundant_link(self, found: Evidence) -> str | None:
        lower, upper = _focus_and_value(found)
        if (verdict := right_answers.redundancy(self._broader, lower, upper)) == "needed":
            return None
        if verdict == "in a cycle":
            raise _NeedsDecisionError(f"{self._name(lower)} is in or under a cycle. Cut that first.")
        self.draft.change(remove=self.draft.statements.behind(lower, SKOS.broader, upper))
        self._steps[lower] = [step for step in self._broader(lower) if step[0] != upper]
        return f"Removed the link from {self._name(lower)} to {self._name(upper)}."

    def _trim(self, found: Evidence) -> str | None:
        concept, label = _focus_and_value(found)
        if not (text := right_answers.trimmed(label)):
            return None
        tidy = with_text(label, text)
        changed = self._rewrite(concept, label, tidy, tuple(properties.LABELS.values()))
        return f"Changed {self._name(label)} to {self._name(tidy)}." if changed else None

    def _unwrap(self, found: Evidence) -> str | None:
        concept, label = _focus_and_value(found)
        if not (text := right_answers.unwrapped(label)):
            raise _NeedsDecisionError(f"{self._name(label)} does not hold exactly one text in its language. Retype it.")
        unwrapped = with_text(label, text) if language(label) else literal(text)
        changed = self._rewrite(concept, label, unwrapped, tuple(properties.LABELS.values()))
        return f"Changed {self._name(label)} to {self._name(unwrapped)}." if changed else None

    def _tag(self, found: Evidence) -> str | None:
        concept, text = _focus_and_value(found)
        tagged = literal(plain(text), self._choices.language)
        preferred = list(self._graphs.entailed.objects(concept, SKOS.prefLabel))
        if rival := right_answers.rival_label(preferred, text, language(tagged)):
            raise _NeedsDecisionError(
                f"Tagging {self._name(text)} would make it a second preferred label beside {self._name(rival)}."
            )
        if text in preferred:
            # If the label is already there in another normal form, the tagged one must have that form.
            tagged = next((each for each in preferred if normal(each) == normal(tagged)), tagged)
        return f"Tagged {self._name(tagged)}." if self._rewrite(concept, text, tagged, _TEXTS) else None

    def _rewrite(self, concept: Term, old: Term, new: Term, predicates: tuple[Term, ...]) -> bool:
        """Replaces a text wherever these properties state it, SKOS-XL included. Returns whether any did."""
        holding_text = {t for p in predicates for t in self.draft.statements.holding(concept, p, old)}
        self.draft.change(remove=holding_text, add=[(s, p, new) for s, p, _ in holding_text])
        return bool(holding_text)

    def _remove_repeated_label(self, found: Evidence) -> str | None:
        concept, label = _focus_and_value(found)
        if normal(label) not in self._view.graph.objects(concept, SKOS.prefLabel):
            raise _NeedsDecisionError(f"{self._name(label)} is both a variant and hidden. Choose which it is.")
        for predicate in (SKOS.altLabel, SKOS.hiddenLabel):
            for text in self._view.as_written(concept, predicate, normal(label)):
                self.draft.retract(self.draft.statements.behind(concept, predicate, text))
        return f"Removed the variant {self._name(label)}, which is the preferred label."

    def _declare_top(self, found: Evidence) -> str | None:
        concept = found.focus or ""
        graph = self._graphs.entailed
        named, own = self._choices.scheme, graph.objects(concept, SKOS.inScheme)
        schemes = own or self._declared_schemes
        if named and right_answers.may_be_top_of(named, own, len(self._schemes_in_use)):
            schemes = [named]
        if len(schemes) != 1 or not is_resource(schemes[0]):
            raise _NeedsDecisionError(f"{self._name(concept)} is not in exactly one scheme. Name its scheme.")
        if schemes[0] in self._view.concepts:
            raise _NeedsDecisionError(f"{self._name(schemes[0])} is a concept, so it cannot have top concepts.")
        if schemes[0] in graph.objects(concept, SKOS.topConceptOf):
            raise _NeedsDecisionError(f"{self._name(concept)} is a top concept, and this profile does not allow it.")
        self.draft.change(add=[(concept, SKOS.topConceptOf, schemes[0])])
        return f"Declared {self._name(concept)} a top concept of {self._name(schemes[0])}."

    @cached_property
    def _schemes_in_use(self) -> set[Term]:
        return {scheme for _, scheme in self._graphs.entailed.pairs(SKOS.inScheme)}

    @cached_property
    def _declared_schemes(self) -> list[Term]:
        return self._graphs.entailed.instances(SKOS.ConceptScheme, by=RDF.type)


def _focus_and_value(found: Evidence) -> tuple[Term, Term]:
    assert found.focus and found.value
    return found.focus, found.value
