"""Gives the text of a literal as a reader should see it. Only an HTML or XML literal has markup to take out."""

import re
from html.parser import HTMLParser

from descant import deadlines
from descant.rdf.namespaces import RDF
from descant.rdf.terms import Term, text_and_language

_MARKUP_DATATYPES = (f'"^^{RDF.HTML}', f'"^^{RDF.XMLLiteral}')
_BLOCKS = re.compile(r"p|div|br|hr|li|[oud]l|d[td]|tr|table|h[1-6]|blockquote|pre|section|para|item")
_UNSEEN = ("script", "style", "template", "title")
_CDATA = re.compile(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)
# Taking these tags out would turn 10<sup>3</sup> into 103.
_SHIFTED = {
    "sup": ("^", dict(zip("0123456789+-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻", strict=True))),
    "sub": ("_", dict(zip("0123456789+-−", "₀₁₂₃₄₅₆₇₈₉₊₋₋", strict=True))),
}
_CHARACTERS_BETWEEN_CHECKS = 2_000


def has_markup(literal: Term) -> bool:
    return literal.endswith(_MARKUP_DATATYPES)


def readable(literal: Term) -> tuple[str, str]:
    """Returns a literal's text and language tag. Markup cannot have a tag, so its elements may give the language."""
    text, tag = text_and_language(literal)
    if not has_markup(literal):
        return text, tag
    text = _CDATA.sub(lambda found: found[1].replace("&", "&amp;").replace("<", "&lt;"), text)
    # The parser raises an error at any other marked section.
    text, reader = text.replace("<![", "&lt;!["), _TextReader()
    for start in range(0, len(text), _CHARACTERS_BETWEEN_CHECKS):
        deadlines.check_time()
        reader.feed(text[start : start + _CHARACTERS_BETWEEN_CHECKS])
    reader.close()
    lines = (" ".join("".join(line).split()) for line in reader.lines)
    return "\n".join(filter(None, lines)), reader.language or ""


class _TextReader(HTMLParser):
    """Gathers text, a line for each block. `language` is that of the outermost element around the first words."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[list[str]] = [[]]
        self.language: str | None = None
        self._declared = ""
        self._inside = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)
        self._declared = self._declared or (given.get("xml:lang") or given.get("lang") or "").lower()
        name = self._part_text(tag)
        if name in _UNSEEN or name in _SHIFTED:
            self._inside = name
        elif name == "img":
            self.handle_data(given.get("alt") or "")

    def handle_endtag(self, tag: str) -> None:
        if self._part_text(tag) == self._inside:
            self._inside = ""

    def handle_data(self, data: str) -> None:
        if self._inside in _UNSEEN:
            return
        if data.strip():
            self.language = self._declared if self.language is None else self.language
            if self._inside:
                mark, shifted = _SHIFTED[self._inside]
                data = "".join(map(shifted.__getitem__, data)) if shifted.keys() >= set(data) else mark + data
        self.lines[-1].append(data)

    def _part_text(self, tag: str) -> str:
        """Keeps the words on either side of a block or a cell apart, and returns the tag without its prefix."""
        name = tag.rpartition(":")[2]
        if _BLOCKS.fullmatch(name):
            self.lines.append([])
        elif name in ("td", "th"):
            self.lines[-1].append(" ")
        return name
