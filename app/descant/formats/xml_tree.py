"""Reads the records of an XML file one at a time, as small trees of elements with line numbers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from html.entities import html5
from xml.parsers import expat

from descant import limits
from descant.errors import InputError
from descant.formats.nesting import too_deep
from descant.formats.notices import parse_error
from descant.formats.xml_text import without_declaration

_CHUNK = 2**20


@dataclass(slots=True)
class Element:
    """An XML element. Names are kept without prefix or namespace, since real files often get those wrong."""

    name: str
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list["Element"] = field(default_factory=list)

    def all(self, name: str) -> list["Element"]:
        return [child for child in self.children if child.name == name]

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()


def elements(file: str, content: bytes, wanted: str) -> Iterator[Element]:
    """Yields each innermost element named `wanted`, whatever encloses it. `content` must be UTF-8."""
    content = without_declaration(content)
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    open_elements: list[Element] = []
    open_texts: list[list[str]] = []
    finished: list[Element] = []
    depth = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > limits.NESTING:
            raise too_deep(f"{file}:{parser.CurrentLineNumber}", "elements")
        local = name.rpartition(":")[2]
        # An OAI-PMH <record> has a MARC <record> inside it.
        if local == wanted:
            open_elements.clear()
            open_texts.clear()
        elif not open_elements:
            return
        element = Element(local, {k.rpartition(":")[2]: v for k, v in attributes.items()}, parser.CurrentLineNumber)
        if open_elements:
            open_elements[-1].children.append(element)
        open_elements.append(element)
        open_texts.append([])

    def end(_: str) -> None:
        nonlocal depth
        depth -= 1
        if open_elements:
            element = open_elements.pop()
            element.text = "".join(open_texts.pop())
            if not open_elements:
                finished.append(element)

    def text(characters: str) -> None:
        if open_texts:
            open_texts[-1].append(characters)

    def refuse_default(_element: str, attribute: str, _type: str, default: str | None, _required: bool) -> None:
        """Refuses a default attribute value, which would be copied into every element and could exhaust memory."""
        if default is not None:
            place = f"{file}:{parser.CurrentLineNumber}"
            raise InputError(f"{place}: a file of records may not declare a default for the attribute {attribute}")

    def refuse_entity(entity: str, *_: object) -> None:
        raise InputError(f"{file}:{parser.CurrentLineNumber}: a file of records may not declare the entity &{entity};")

    def undeclared_entity(entity: str, _: bool) -> None:
        """Expands an HTML entity and refuses any other. In a file that names a DTD, expat would skip both."""
        if f"{entity};" not in html5:
            raise InputError(f"{file}:{parser.CurrentLineNumber}: the entity &{entity}; is not defined")
        text(html5[f"{entity};"])

    parser.AttlistDeclHandler = refuse_default
    parser.SkippedEntityHandler = undeclared_entity
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = text, refuse_entity
    for offset in range(0, len(content), _CHUNK):
        try:
            parser.Parse(content[offset : offset + _CHUNK], offset + _CHUNK >= len(content))
        except expat.ExpatError as error:
            cause = f"not well-formed XML: {expat.ErrorString(error.code)}"
            raise parse_error(file, content, error.lineno, error.offset + 1, cause) from error
        yield from finished
        finished.clear()
