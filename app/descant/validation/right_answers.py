"""Decides which findings have one right answer, and what it is.

Both ways of repairing ask here: `repairs` changes a file's triples, and `mends` edits a stored vocabulary.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from descant.rdf.terms import Term, iri, is_literal, language, literal, plain
from descant.thesaurus import hierarchy
from descant.thesaurus.entries import Step
from descant.validation.checking import Observation
from descant.validation.findings import Cause, Finding
from descant.validation.json_labels import text_inside
from descant.validation.normal_form import normal

CERTAIN_RULES = ("next-broader", "json-in-label", "stray-space", "label-clash")
"""The rules whose findings mostly have one right answer, and are repaired without being asked for."""

_WHITE_SPACE = re.compile("[ \t\n\r\u00a0]{2,}|[\t\n\r]")


@dataclass
class Repair:
    """A change that was made or, in the list `left`, the reason why a repairable rule's finding was not repaired."""

    rule: str
    focus: str
    message: str
    file: str | None
    line: int | None


@dataclass(frozen=True)
class Choices:
    """The repairs that are made only on request. Build it with `checked`."""

    declare_tops: bool
    scheme: Term | None
    language: str | None
    all_redundant: bool

    @classmethod
    def checked(cls, declare_tops: bool, scheme: str | None, tag: str | None, all_redundant: bool) -> "Choices":
        """Raises InputError for a scheme that is no IRI, or a language tag that is not well formed."""
        named = iri(scheme) if scheme else None
        return cls(declare_tops or bool(scheme), named, language(literal("", tag)) or None, all_redundant)

    @property
    def rules(self) -> list[str]:
        """The rules whose findings are to be repaired."""
        asked = {"orphan": self.declare_tops, "language-tag-missing": self.language}
        return [*CERTAIN_RULES, *filter(asked.get, asked)]


def is_by_design(finding: Finding) -> bool:
    """Says whether a finding is one of so many alike that they seem to be meant."""
    return bool(finding.cause and finding.cause.by_design)


def without_those_by_design(observed: Iterable[Observation]) -> tuple[list[Observation], list[Repair]]:
    """Sets aside the findings that seem to be meant, and sums them up with one line for each cause."""
    kept = []
    meant: dict[Cause, list[Finding]] = defaultdict(list)
    for each in observed:
        if each.finding.cause and is_by_design(each.finding):
            meant[each.finding.cause].append(each.finding)
        else:
            kept.append(each)
    advice = "To remove them, add `--all-redundant`."
    return kept, [
        Repair(alike[0].rule, "", f"{cause.said_of(len(alike))} {advice}", alike[0].file, None)
        for cause, alike in meant.items()
    ]


def trimmed(label: Term) -> str | None:
    """Returns a label's text with single spaces inside it and none at its ends, or None if nothing would be left."""
    text = _WHITE_SPACE.sub(" ", plain(label)).strip(" \u00a0") if is_literal(label) else ""
    return text if text.strip() else None


def unwrapped(label: Term) -> str | None:
    """Returns the text inside a label that is JSON, or None unless it holds exactly one in the label's language."""
    text = text_inside(plain(label), language(label))
    return text if text and text.strip() else None


def rival_label(preferred: Sequence[Term], text: Term, tag: str) -> Term | None:
    """Returns a preferred label that stands in the way of tagging `text`, since a language may have only one.

    The same text in another normal form is no rival.
    """
    if text not in preferred:
        return None
    same = normal(literal(plain(text)))
    rivals = (each for each in preferred if is_literal(each) and language(each) in (tag, language(text)))
    return next((each for each in rivals if normal(literal(plain(each))) != same), None)


def redundancy(
    broader: Callable[[Term], Sequence[Step]], lower: Term, upper: Term
) -> Literal["redundant", "needed", "in a cycle"]:
    """Judges a link that was found redundant. It is needed after all if a repair has cut the longer way up.

    In a cycle two links can each make the other redundant, and removing both would cut the concept off.
    """

    def parents(concept: Term) -> list[Term]:
        return [parent for parent, _ in broader(concept)]

    chains = [hierarchy.longer_chain(broader, lower, link) for link in broader(lower) if link[0] == upper]
    if not (chains and all(chains)):
        return "needed"
    passed = (lower, *(chains[0] or ()), upper)
    return "in a cycle" if any(hierarchy.way_up(parents, each, each) is not None for each in passed) else "redundant"


def may_be_top_of(scheme: str, own: Sequence[str], schemes: int) -> bool:
    """Says whether an orphan may become a top concept of the scheme that the user named.

    `own` are the schemes that it is in. Among several `schemes`, naming one must not draw in the others' concepts.
    """
    return scheme in own or not own or schemes < 2
