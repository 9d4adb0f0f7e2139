"""Writes a vocabulary as a synonym file in Solr's format, which Elasticsearch and OpenSearch read too."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from descant import limits
from descant.errors import LimitError
from descant.formats.search_engines.clauses import printable
from descant.thesaurus import explosion, hierarchy
from descant.thesaurus.entries import NAME_KINDS, Entry, names_of
from descant.thesaurus.languages import in_languages
from descant.thesaurus.thesaurus import Thesaurus

_SPECIAL = re.compile(r"[\\,]|=(?=>)|^#")
# Unicode counts these as letters, but Lucene's standard tokenizer makes no word of them.
_NOT_WORDS = "\u3006\uff9e\uff9f"


@dataclass
class SynonymFile:
    """A synonym file's text, its number of rules, and the warnings that are also comments at its top."""

    text: str
    rules: int
    warnings: list[str]


def write(thesaurus: Thesaurus, heading: str, options: explosion.Options) -> SynonymFile:
    """Builds the synonym file.

    Engines do not apply one rule to the output of another, so each rule lists every term under its concept, down to
    `options.depth`.
    """
    entries = hierarchy.descend(thesaurus.index.entries, thesaurus.index.roots()).entries
    terms = _Terms(thesaurus, entries, options.wanted)

    def fetch(uris: Iterable[str]) -> dict[str, Entry]:
        return {uri: entries[uri] for uri in uris}

    rules: dict[str, int] = {}
    written = 0
    for uri, entry in entries.items():
        if entry.deprecated or not (own := terms.shown[uri]):
            continue
        former = explosion.predecessors(thesaurus, entry.replaces)
        ways_in = [*terms.hidden[uri], *(term for old in former for term in terms.shown.get(old, ()))]
        under = hierarchy.descend(fetch, [uri], options.types, options.strict, options.depth).depths
        found = _distinct([*own, *sorted(term for below in under for term in terms.shown[below])])
        if len(found) > len(own):
            rules[f"{', '.join(own)} => {', '.join(found)}"] = len(found)
        elif len(own) > 1:
            rules[", ".join(own)] = len(own)
        # A one-way rule drops its left side unless the right repeats it.
        one_way = _distinct([*own, *ways_in])[len(own) :]
        rules |= {f"{term} => {', '.join(_distinct([term, *found]))}": len(found) + 1 for term in one_way}
        if (written := written + len(found) * (1 + len(one_way))) > limits.SYNONYM_TERMS:
            raise LimitError(f"A synonym file has at most {limits.SYNONYM_TERMS:,} terms. Lower the depth.")
    warnings = _warnings(list(rules.values()), terms.unusable)
    comments = [f"# {' '.join(printable(comment).split())}" for comment in (heading, *warnings)]
    lines = [*comments, *sorted(rules, key=lambda rule: (rule.casefold(), rule))]
    return SynonymFile("\n".join(lines) + "\n", len(rules), warnings)


class _Terms:
    """Each concept's labels, escaped for a synonym file, with the preferred label first."""

    def __init__(self, thesaurus: Thesaurus, uris: Iterable[str], languages: tuple[str, ...]) -> None:
        self.shown: dict[str, list[str]] = {}
        self.hidden: dict[str, list[str]] = {}
        self.unusable: set[str] = set()
        for uri in uris:
            names = [name for name in names_of(uri, thesaurus.describe(uri)) if in_languages(name.lang, languages)]
            names.sort(key=lambda name: (NAME_KINDS.index(name.kind), name.text))
            self.shown[uri] = self._usable(name.text for name in names if name.kind in ("prefLabel", "altLabel"))
            self.hidden[uri] = self._usable(name.text for name in names if name.kind == "hiddenLabel")

    def _usable(self, labels: Iterable[str]) -> list[str]:
        terms = []
        for label in labels:
            # One term that the analyzer reduces to nothing would fail the whole file.
            if any((c.isalpha() or c.isdecimal()) and c not in _NOT_WORDS for c in label):
                terms.append(_SPECIAL.sub(r"\\\g<0>", " ".join(printable(label).split())))
            elif label.strip():
                self.unusable.add(label)
        return _distinct(terms)


def _distinct(terms: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(terms))


def _warnings(sizes: list[int], unusable: set[str]) -> list[str]:
    warnings = [] if sizes else ["There are no rules: no concept has a second term in this language."]
    if unusable:
        examples = ", ".join(map(repr, sorted(unusable)[:5]))
        warnings.append(f"Labels left out for having no letter or digit: {len(unusable):,}, such as {examples}.")
    if large := sum(size > limits.ENGINE_CLAUSES for size in sizes):
        warnings.append(
            f"Rules that pass the engines' default limit of {limits.ENGINE_CLAUSES:,} clauses: {large:,}. "
            "Lower the depth, or raise the engine's limit."
        )
    return warnings
