"""Writes the content of an XML literal as exclusive canonical XML with comments, which is its value in RDF/XML.

The canonicaliser in Python's library follows another specification, and does not always keep an element's prefix.
"""

from collections import ChainMap
from collections.abc import Callable, Mapping

from descant.formats.term_repair import UnclearTermError

_IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#xD;"})
_IN_ATTRIBUTE = str.maketrans({"&": "&amp;", "<": "&lt;", '"': "&quot;", "\t": "&#x9;", "\n": "&#xA;", "\r": "&#xD;"})
XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"


def is_declaration(attribute: str) -> bool:
    """Says whether an attribute declares a namespace."""
    return attribute.partition(":")[0] == "xmlns"


def attributes_as_text(attributes: Mapping[str, str]) -> str:
    return "".join(f' {name}="{value.translate(_IN_ATTRIBUTE)}"' for name, value in attributes.items())


def escaped(text: str) -> str:
    return text.translate(_IN_TEXT)


class CanonicalWriter:
    """Takes the events of an XML parser, and passes their canonical text to `write`."""

    def __init__(self, write: Callable[[str], None]) -> None:
        self._write = write
        self._declared = ChainMap({"": "", "xml": XML_NAMESPACE})

    @property
    def has_open_element(self) -> bool:
        return len(self._declared.maps) > 1

    def start(self, name: str, attributes: Mapping[str, str], namespaces: Mapping[str, str]) -> None:
        """Writes a start tag, declaring only the namespaces that it uses and that no tag around it has declared."""
        names = [attribute for attribute in attributes if not is_declaration(attribute)]
        used = {_prefix(name), *filter(None, map(_prefix, names))}
        if unknown := [prefix for prefix in used if prefix not in namespaces]:
            raise UnclearTermError(f"the prefix {min(unknown)}: has not been declared")
        new = {
            prefix: namespaces[prefix] for prefix in sorted(used) if self._declared.get(prefix) != namespaces[prefix]
        }
        self._declared = self._declared.new_child(new)
        names.sort(key=lambda name: (namespaces[_prefix(name)] if ":" in name else "", name.rpartition(":")[2]))
        declarations = {f"xmlns:{prefix}" if prefix else "xmlns": namespace for prefix, namespace in new.items()}
        self._write(f"<{name}{attributes_as_text(declarations | {name: attributes[name] for name in names})}>")

    def end(self, name: str) -> None:
        self._declared = self._declared.parents
        self._write(f"</{name}>")

    def text(self, text: str) -> None:
        self._write(escaped(text))

    def comment(self, text: str) -> None:
        self._write(f"<!--{text}-->")

    def instruction(self, target: str, text: str) -> None:
        self._write(f"<?{target} {text}?>" if text else f"<?{target}?>")


def _prefix(name: str) -> str:
    return name.rpartition(":")[0]
