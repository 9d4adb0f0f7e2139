"""Makes any property and its values readable: literals as text, links with their labels, and blank nodes by parts."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, islice
from urllib.parse import unquote

from descant import deadlines, limits
from descant.rdf.graph import Description
from descant.rdf.lists import list_items
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import Term, is_blank, is_literal, is_resource, plain, resource
from descant.thesaurus.entries import is_concept, is_deprecated, titles
from descant.thesaurus.index import check_size
from descant.thesaurus.languages import choose_language
from descant.thesaurus.markup import readable
from descant.thesaurus.results import Detail, Property, Value
from descant.thesaurus.thesaurus import Thesaurus, Vocabularies

_WORD_BREAK = re.compile(r"[-_\s]+|(?<=[a-z0-9à-ÿ])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_CREATIVE_COMMONS = re.compile(
    r"https?://creativecommons\.org/(?:licenses/([a-z-]+)|publicdomain/zero)/(\d\.\d)(?:/([a-z]{2,3})\b)?"
)
_BLANK_NODE_LEVELS = 2
_CLASSES_WITH_PAGES = frozenset({SKOS.ConceptScheme, SKOS.Collection})


@lru_cache(maxsize=2048)
def local_name(term: Term) -> str:
    return re.split(r"[#/:]", plain(term).rstrip("/#"))[-1]


@lru_cache(maxsize=2048)
def in_words(name: str) -> str:
    """Makes a label of an identifier, so that ratifiedGSSP becomes "Ratified GSSP"."""
    words = [word if word[1:] != word[1:].lower() else word.lower() for word in _WORD_BREAK.split(unquote(name))]
    text = " ".join(filter(None, words)) or name
    return text[:1].upper() + text[1:]


class ValueReader:
    """Reads values for one request. `languages` are those to try for labels, and `others` may label a link."""

    def __init__(self, thesaurus: Thesaurus, languages: tuple[str, ...], others: Vocabularies) -> None:
        self.thesaurus, self.languages, self._others = thesaurus, languages, others
        self._characters = 0

    def property(self, predicate: Term, objects: Iterable[Term]) -> Property:
        """Returns a property with its values in order. The items of a list are values, in the list's order."""
        terms = list(islice(chain.from_iterable(map(self._items, sorted(objects))), limits.PROPERTY_VALUES + 1))
        values = [self.value(term) for term in terms[: limits.PROPERTY_VALUES]]
        if predicate == RDF.type:
            for value in values:
                value.text = value.text or (value.uri and in_words(local_name(resource(value.uri))))
        return Property(plain(predicate), *self.label(predicate), values, len(terms) > len(values))

    def label(self, predicate: Term) -> tuple[str, str | None]:
        """Returns a property's label and its language: the vocabulary's own, or else one made from its name."""
        text, tag = self._title(self.thesaurus.index.outline(predicate))
        name = local_name(predicate)
        # Many schemas give a property's identifier as its label.
        return (in_words(name), None) if not text or text == name else (text, tag)

    def value(self, term: Term, within: tuple[Term, ...] = ()) -> Value:
        """Returns one value. `within` are the blank nodes that led to it."""
        if is_literal(term):
            text, tag = readable(term)
            self._count(text)
            return Value(text, tag or None)
        if not is_resource(term):
            return Value(term)
        return self._blank_node(term, within) if is_blank(term) else self._link(term)

    def details(self, said: Description, within: tuple[Term, ...]) -> tuple[list[Detail], bool]:
        """Returns the statements of a note or a blank node but for its types, and whether some were left out."""
        pairs = ((p, item) for p in sorted(said) if p != RDF.type for o in sorted(said[p]) for item in self._items(o))
        found: list[Detail] = []
        truncated = False
        for predicate, term in pairs:
            if len(found) == limits.VALUE_DETAILS:
                return found, True
            value = self.value(term, within)
            truncated |= value.truncated
            text = str(value) if value.details else value.text
            found.append(Detail(plain(predicate), self.label(predicate)[0], text, value.lang, value.uri, value.vocab))
        return found, truncated

    def stated(self, node: Term) -> Description:
        said = self.thesaurus.index.node(node).stated
        check_size(said)
        return said

    def _items(self, term: Term) -> Iterator[Term]:
        if term == RDF.nil or (is_blank(term) and RDF.first in self.thesaurus.index.outline(term)):
            return list_items(term, self.stated)
        return iter((term,))

    def _link(self, term: Term) -> Value:
        uri, own = plain(term), self.thesaurus.index.outline(term)
        if _is_defined(own) or not _CLASSES_WITH_PAGES.isdisjoint(own.get(RDF.type, ())):
            return Value(*self._title(own), uri, self.thesaurus.id)
        for other in self._others.may_define(uri):
            if _is_defined(said := other.index.outline(term)):
                return Value(*self._title(said), uri, other.id)
        text, tag = self._title(own)
        return Value(text or _licence_name(uri), tag, uri)

    def _blank_node(self, node: Term, within: tuple[Term, ...]) -> Value:
        if node in within or len(within) >= _BLANK_NODE_LEVELS:
            return Value(None, truncated=node not in within)
        said = self.stated(node)
        text, tag = self._title(said)
        names = set(titles(said).values())
        rest = {p: tuple(o for o in said[p] if not (is_literal(o) and readable(o)[0] in names)) for p in said}
        details, truncated = self.details(rest if names else said, (*within, node))
        return Value(text, tag, details=details, truncated=truncated)

    def _title(self, said: Description) -> tuple[str | None, str | None]:
        if not said or not (texts := titles(said)):
            return None, None
        tag = choose_language(texts, self.languages)
        self._count(texts[tag])
        return texts[tag], tag or None

    def _count(self, text: str) -> None:
        """Stops a time-limited read whose answer grows large, as it can when many values lead to one long text."""
        self._characters += len(text)
        deadlines.check_size(self._characters)


def _is_defined(said: Description) -> bool:
    return is_concept(said) or is_deprecated(said)


def _licence_name(uri: str) -> str | None:
    """Returns the short name of a Creative Commons licence, such as CC BY 4.0, which files seldom give."""
    if not (found := _CREATIVE_COMMONS.match(uri)):
        return None
    return " ".join(filter(None, (f"CC {found[1]}" if found[1] else "CC0", found[2], found[3]))).upper()
