"""ISO 25964-1, 10.2.2.1: the test of a generic link, which only a person can apply."""

from collections import defaultdict

from descant.api.results import EditResult
from descant.api.vocabulary import Vocabulary
from descant.rdf.namespaces import SKOS
from descant.rdf.terms import Term, from_ntriples, plain
from descant.thesaurus import browsing
from descant.thesaurus.plurals import plural
from descant.thesaurus.properties import TYPED_BROADER


def questions(vocabulary: Vocabulary, edit: EditResult, wanted: tuple[str, ...]) -> list[tuple[str, str]]:
    """The narrower and broader label of each generic link that is added. One with no type counts as generic."""
    thesaurus = vocabulary._browsable
    said: dict[tuple[Term, Term], set[Term]] = defaultdict(set)
    for subject, predicate, o in map(from_ntriples, edit.added):
        for implied, flipped in ((predicate, False), *thesaurus.schema.implied_by(predicate)):
            said[(o, subject) if flipped else (subject, o)].add(implied)
    new_labels = {change.uri: change.prefLabel for change in edit.diff.changes} if edit.diff else {}

    def name(term: Term) -> str:
        label = browsing.title(thesaurus, plain(term), wanted) or new_labels.get(plain(term)) or plain(term)
        # Media of performance are named in the singular, unlike most things that can be counted.
        return plural(label) if vocabulary.settings.profile == "lcmpt" else label

    other_types = {TYPED_BROADER["partitive"], TYPED_BROADER["instance"]}
    return sorted(
        (name(lower), name(upper))
        for (lower, upper), predicates in said.items()
        if SKOS.broader in predicates and not predicates & other_types
    )
