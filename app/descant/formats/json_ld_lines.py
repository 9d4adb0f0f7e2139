"""Finds the line of each node in a JSON-LD document.

The parser hands over a node's triples only when the outermost object has ended, which for a `@graph` is the end of the
file. So the text is searched for each `@id`, which is expanded with the prefixes and bases of the document's contexts.
A node that has no `@id`, or whose `@id` needs more of JSON-LD than that, is found by one of its texts. The search
decides only lines, and never what the file means.
"""

import json
import re
from array import array
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from urllib.parse import urljoin

from descant.formats.json_ld_contexts import contexts_in
from descant.rdf.terms import Term, is_literal, plain

_STRING = r'"(?:[^"\\]++|\\.)*+"'
# A document can define one prefix, or describe one node, any number of times. Only so many are tried.
_MOST_TRIED = 8


class NodeLines:
    """Looks up the lines of nodes and strings in one JSON-LD document, whose relative IRIs start from `base`."""

    def __init__(self, content: bytes, base: str) -> None:
        self._text = content.decode()
        self._id_keys, self._bases = {"@id"}, [base]
        self._prefixes: dict[str, list[str]] = defaultdict(list)
        self._context_starts: list[int] = []
        self._context_ends: list[int] = []
        for start, end, members in contexts_in("", content, self._text):
            if not self._is_in_context(start):
                self._context_starts.append(start)
                self._context_ends.append(end)
            for term, definition in members:
                self._learn(term, dict(definition).get("@id") if isinstance(definition, tuple) else definition)

    def of_triples(self, subjects: Sequence[Term], objects: Sequence[Term]) -> "array[int]":
        """Returns the line of the node that states each triple."""
        if "\n" not in self._text.rstrip():
            return array("I", [1]) * len(subjects)
        described, mentioned = self._identified()
        texts: dict[Term, list[Term]] = defaultdict(list)
        for subject, o in zip(subjects, objects, strict=True):
            if subject not in described and is_literal(o):
                texts[subject].append(o)
        lines, offset = array("I"), 0
        for subject, o in zip(subjects, objects, strict=True):
            if subject not in described:
                found = self._unidentified(subject, texts[subject], offset) or mentioned.get(subject, offset)
                described[subject] = [(found, found)]
            places = described[subject]
            offset = places[0][0] if len(places) == 1 else self._stating(places, o)
            lines.append(self._line(offset))
        return lines

    def of_string(self, value: str) -> int | None:
        """Returns the line where a key, language tag or IRI is first written, or None if that is not known."""
        offsets = self._strings.get(value) or self._iris.get(f"<{value}>")
        return self._line(offsets[0]) if offsets else None

    def _learn(self, term: str, meaning: object) -> None:
        if not isinstance(meaning, str):
            return
        if meaning == "@id" and len(self._id_keys) < _MOST_TRIED:
            self._id_keys.add(term)
        known = self._bases if term == "@base" else self._prefixes[term]
        if meaning not in known and len(known) < _MOST_TRIED:
            known.append(meaning)

    def _is_in_context(self, offset: int) -> bool:
        last = bisect_right(self._context_starts, offset) - 1
        return last >= 0 and offset < self._context_ends[last]

    def _identified(self) -> tuple[dict[Term, list[tuple[int, int]]], dict[Term, int]]:
        """Returns where each node with an `@id` is described, and where each is first only referred to.

        A description is taken to reach from its `@id` to that of the next.
        """
        keys = "|".join(map(re.escape, sorted(self._id_keys)))
        pattern = re.compile(rf'"(?:{keys})"\s*+:\s*+({_STRING})(\s*+\}})?')
        starts: list[tuple[int, str]] = []
        references: dict[str, int] = {}
        for found in pattern.finditer(self._text):
            start = found.start()
            if found[2] and self._text[max(0, start - 200) : start].rstrip().endswith("{"):
                references.setdefault(found[1], start)
            elif not self._is_in_context(start):
                starts.append((start, found[1]))
        described: dict[Term, list[tuple[int, int]]] = defaultdict(list)
        for (start, written), (end, _) in zip(starts, [*starts[1:], (len(self._text), "")], strict=False):
            for node in set(self._expansions(_decoded(written))):
                described[node].append((start, end))
        for places in described.values():
            places.sort(key=lambda place: place[0] - place[1])
        mentioned = {node: at for written, at in references.items() for node in self._expansions(_decoded(written))}
        return dict(described), mentioned

    def _stating(self, places: list[tuple[int, int]], value: Term) -> int:
        """Returns which of a node's descriptions has this value, or else the longest, which is the first."""
        text = plain(value) if is_literal(value) else re.split("[/#:]", value[:-1])[-1]
        sought = json.dumps(text, ensure_ascii=False)[0 if is_literal(value) else 1 :]
        # The search is kept short, because a scheme may be described again in each of its concepts.
        holding = (start for start, end in places[:_MOST_TRIED] if sought in self._text[start : min(end, start + 4096)])
        return next(holding, places[0][0])

    def _unidentified(self, node: Term, texts: list[Term], after: int) -> int | None:
        """Returns the offset of a node's rarest text, or else of its IRI, which may be the key of an `@id` map."""
        candidates = [offsets for text in texts if (offsets := self._strings.get(plain(text)))]
        offsets = min(candidates, key=len) if candidates else self._iris.get(node) if node[0] == "<" else None
        return offsets[min(bisect_right(offsets, after), len(offsets) - 1)] if offsets else None

    def _expansions(self, written: str) -> Iterator[Term]:
        prefix, colon, rest = written.partition(":")
        if prefix == "_" and colon:
            yield f"_:{rest.encode(errors='replace').hex()}"
        elif colon and "/" not in prefix:
            yield f"<{written}>"
            yield from (f"<{namespace}{rest}>" for namespace in self._prefixes.get(prefix, ()))
        else:
            for base in self._bases:
                with suppress(ValueError):
                    yield f"<{urljoin(urljoin(self._bases[0], base), written)}>"

    def _line(self, offset: int) -> int:
        return bisect_left(self._line_ends, offset) + 1

    @cached_property
    def _line_ends(self) -> "array[int]":
        return array("Q", (found.start() for found in re.finditer("\n", self._text)))

    @cached_property
    def _strings(self) -> dict[str, list[int]]:
        offsets = defaultdict(list)
        for found in re.finditer(_STRING, self._text):
            offsets[_decoded(found[0])].append(found.start())
        return offsets

    @cached_property
    def _iris(self) -> dict[Term, list[int]]:
        """The offsets of the strings, under each IRI that they could stand for."""
        return {node: offsets for text, offsets in self._strings.items() for node in self._expansions(text)}


def _decoded(string: str) -> str:
    return str(json.loads(string, strict=False)) if "\\" in string else string[1:-1]
