"""Finds the faults in JSON-LD that leave no trace in the triples of the lenient parser.

That parser ignores what looks like a keyword and is none, drops the direction of untagged text, takes an empty language
for no language, and resolves a malformed IRI against the base as if it were a relative one.
"""

import json
import re
from collections.abc import Sequence
from functools import cached_property

from descant.formats.notices import parse_error
from descant.formats.term_repair import TermRepair, UnclearTermError, percent_encoded
from descant.rdf.terms import Term

_KEYWORDS = (
    "base|container|context|direction|graph|id|import|included|index|json|language|list|nest|none|prefix|propagate|"
    "protected|reverse|set|type|value|version|vocab"
)
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_UNKNOWN = rf'(?!(?:{_KEYWORDS})")[A-Za-z]++'
_SUSPECT = re.compile(
    rf'"@(?:(?P<key>{_UNKNOWN})"(?=\s*+:)'
    rf'|(?:id|type)"\s*+:\s*+(?:\[\s*+(?:(?!"@){_STRING}\s*+,\s*+)*+)?"@(?P<value>{_UNKNOWN})"'
    rf'|base"\s*+:\s*+(?P<base>{_STRING})'
    r'|(?P<direction>direction)"\s*+:\s*+"'
    r'|(?P<language>language)"\s*+:\s*+"")'
)
# This is a segment of a path that would be malformed at the start of an IRI.
_ODD_SEGMENT = re.compile(r"/(?=%20|%09|(?![A-Za-z][A-Za-z0-9+.-]*+:)[^/?#:]*+:)")
_NEARBY = 10_000


class JsonLdRepair:
    """Notes the faults around a document's keywords, and holds its `content` with each `@base` repaired."""

    def __init__(self, name: str, content: bytes, repair: TermRepair) -> None:
        self._name, self._written, self._repair = name, content, repair
        self._line, self._counted_to = 1, 0
        self.content = _SUSPECT.sub(self._check, content.decode()).encode()

    def mend_references(self, subjects: list[Term], objects: list[Term], lines: Sequence[int]) -> None:
        """Repairs in place, or refuses, the IRIs that were made by joining the base to a malformed IRI."""
        for terms in (subjects, objects):
            odd = {term for term in set(terms) if term[0] == "<" and _ODD_SEGMENT.search(term, term.find("//") + 2)}
            for index, term in enumerate(terms if odd else ()):
                if term in odd:
                    terms[index] = self._resolved_again(term, lines[index])

    def _check(self, found: re.Match[str]) -> str:
        self._line += found.string.count("\n", self._counted_to, found.start())
        self._counted_to = found.start()
        if found["base"]:
            mended = self._reference(json.loads(found["base"], strict=False), self._line)
            return found[0].removesuffix(found["base"]) + json.dumps(mended)
        if found["direction"]:
            if '"@language"' not in _object_around(found):
                message = "RDF has no direction without a language, so @direction was left out of such text."
                self._repair.note("@direction", self._line, message, loses_data=True)
        elif found["language"]:
            self._repair.note("@language", self._line, "An empty @language was read as no language. Write null.")
        else:
            word = f"@{found['key'] or found['value']}"
            message = f'"{word}" is not a keyword of JSON-LD, so what it states was left out.'
            self._repair.note(word, self._line, message, loses_data=True)
        return found[0]

    def _resolved_again(self, term: Term, line: int) -> Term:
        iri = term[1:-1]
        if iri in self._strings or not (slash := _ODD_SEGMENT.search(iri, iri.find("//") + 2)):
            return term
        base, tail = iri[: slash.end()], iri[slash.end() :]
        if tail not in self._strings or tail in self._sound_tails:
            return term
        written = self._strings[tail]
        self._repair.withdraw(base + written)
        mended = self._reference(written, line)
        return f"<{mended}>" if re.match(r"[^/?#]*:", mended) else f"<{base}{mended}>"

    @cached_property
    def _strings(self) -> dict[str, str]:
        """The document's strings, each under the form that it would have at the end of a repaired IRI."""
        strings = (json.loads(string, strict=False) for string in set(re.findall(_STRING, self._written.decode())))
        return {percent_encoded(text.rstrip()): text for text in sorted(strings)}

    @cached_property
    def _sound_tails(self) -> set[str]:
        """What follows a prefix or a slash in some string, such as 621:3 in udc:621:3, where it is no fault."""
        after_slash = (text[found.end() :] for text in self._strings if (found := _ODD_SEGMENT.search(text)))
        return {*after_slash, *(text.partition(":")[2] for text in self._strings)}

    def _reference(self, text: str, line: int) -> str:
        try:
            return self._repair.reference(text, line)
        except UnclearTermError as error:
            raise parse_error(self._name, self._written, line, 1, str(error)) from error


def _object_around(found: re.Match[str]) -> str:
    """Returns the text between the braces on either side of a match, looking no further than `_NEARBY`."""
    before, after = (
        found.string[max(0, found.start() - _NEARBY) : found.start()],
        found.string[found.end() : found.end() + _NEARBY],
    )
    return before.rpartition("{")[2] + after.partition("}")[0]
