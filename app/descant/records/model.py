"""A record in memory. It may be invalid, with two titles for example, because only validation judges it."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from descant.errors import InputError
from descant.rdf.terms import iri, language, literal, storable
from descant.records.profiles import default_profile
from descant.records.profiles.model import Element, RecordProfile

# From this many values on, an element is checked for duplicates with a set.
_MANY_VALUES = 32
# XML cannot hold these characters, and no cataloguer means to type them.
_NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Value(NamedTuple):
    """One value of an element. `Element.parts` says which parts an element's values can have.

    A value that the catalogue did not state has `derivedFrom`, which quotes the field that it was worked out from.
    A range of dates is two values, whose `point` is "start" and "end".
    """

    text: str = ""
    nonFiling: str = ""
    type: str = ""
    source: str = ""
    qualifier: str = ""
    places: tuple[str, ...] = ()
    country: str = ""
    region: str = ""
    regionType: str = ""
    city: str = ""
    uri: str = ""
    derivedFrom: str = ""
    point: str = ""
    language: str = ""

    @property
    def place_names(self) -> list[str]:
        return [name for name in (self.country, self.region, self.city, self.text) if name]

    @property
    def shown(self) -> str:
        """Returns the value as it is displayed: its text, after any levels of a place, or else its URI."""
        if self.country or self.region or self.city:
            return "--".join(self.place_names)
        return self.text or self.uri

    @property
    def filing_text(self) -> str:
        """Returns the text without its non-filing characters, such as an initial article."""
        return self.text[int(self.nonFiling) :] if re.fullmatch("[0-9]{1,4}", self.nonFiling) else self.text


class Record:
    """The values of a record's elements, which keep their order and have no duplicates."""

    __slots__ = ("_value_sets", "_values", "profile")

    def __init__(self, profile: RecordProfile | None = None) -> None:
        self.profile = profile or default_profile()
        self._values: dict[str, list[Value]] = {}
        self._value_sets: dict[str, set[Value]] = {}

    def add(self, element: str, text: str = "", **parts: Any) -> None:
        """Adds a value to an element, unless the value is empty or the element already has it."""
        parts["places"] = tuple(parts.get("places", ()))
        self.append(element, Value(text, **parts))

    def append(self, element: str, value: Value) -> None:
        if not (tidied := _tidied(value)):
            return
        if element not in self._values:
            self._values[element] = [tidied]
        elif not self._has(element, tidied):
            self._values[element].append(tidied)

    def _has(self, element: str, value: Value) -> bool:
        values = self[element]
        # A set for every element would cost much memory, but searching a long list would cost much time.
        if len(values) < _MANY_VALUES:
            return value in values
        seen = self._value_sets.setdefault(element, set())
        seen.update(values[len(seen) :])
        return value in seen

    def pop(self, element: str) -> list[Value]:
        self._value_sets.pop(element, None)
        return self._values.pop(element, [])

    def replace(self, element: str, values: list[Value]) -> None:
        self.pop(element)
        for value in values:
            self.append(element, value)

    def __getitem__(self, element: str) -> list[Value]:
        return self._values.get(element, [])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Record) and self._values == other._values

    def __repr__(self) -> str:
        return f"Record({self.as_json()})"

    def text(self, element: str) -> str:
        """Returns the text of the element's first value, or an empty string."""
        return self[element][0].text if element in self._values else ""

    def items(self) -> Iterator[tuple[Element, list[Value]]]:
        """Returns each element that has values, with its values, in the order of the profile."""
        elements, values = self.profile.elements, self._values
        return ((elements[name], values[name]) for name in sorted(values, key=self.profile.positions.__getitem__))

    @property
    def title(self) -> str:
        """The text by which the record is listed, or an empty string."""
        return next((value.shown for value in self[self.profile.title]), "")

    def as_json(self) -> dict[str, Any]:
        """Returns the record as plain JSON data.

        A value that has only text is a string. The single value of a non-repeatable element is not put in a list.
        """
        fields: dict[str, Any] = {}
        for element, values in self.items():
            shown = list(map(_value_as_json, values))
            fields[element.name] = shown if element.repeatable or len(shown) > 1 else shown[0]
        return fields

    @classmethod
    def from_json(cls, fields: object, profile: RecordProfile | None = None) -> "Record":
        """Builds a record from what `as_json` returns. Any element may have a string, an object or a list of those."""
        if not isinstance(fields, Mapping):
            raise InputError("A record is a JSON object, with a member for each element")
        record = cls(profile)
        for name, given in fields.items():
            element = record.profile.element_named(name)
            for item in given if isinstance(given, list | tuple) else [given]:
                if item is not None:
                    record.append(name, _value_from_json(element, item))
        return record


# Records repeat the same few values, and sharing one object for each saves much of an import's time and memory.
@lru_cache(maxsize=2**15)
def _tidied(value: Value) -> Value | None:
    """Returns the value with each of its parts tidied, or None if it is empty."""
    parts = [p and (tidy(p) if isinstance(p, str) else tuple(dict.fromkeys(filter(None, map(tidy, p))))) for p in value]
    value = Value._make(parts)
    if value.nonFiling == "0":
        value = value._replace(nonFiling="")
    return value if value.shown or value.places else None


def tidy(text: str) -> str:
    """Returns the text trimmed and in NFC, with Unix line ends, and a space for each character that XML forbids."""
    if not text or (text.isascii() and text.isprintable()):
        return text.strip()
    return unicodedata.normalize("NFC", re.sub("\r\n?", "\n", _NOT_TEXT.sub(" ", storable(text)))).strip()


def _value_as_json(value: Value) -> str | dict[str, Any]:
    parts: dict[str, Any] = {name: part for name, part in zip(Value._fields, value, strict=True) if part}
    if re.fullmatch("[1-9][0-9]{0,3}", value.nonFiling):
        parts["nonFiling"] = int(value.nonFiling)
    if value.places:
        parts["places"] = list(value.places)
    return value.text if parts.keys() == {"text"} else parts


def _value_from_json(element: Element, item: object) -> Value:
    if isinstance(item, str):
        return Value(item)
    if element.datatypes and isinstance(item, bool | float):
        return Value(str(item).lower())
    given = item if isinstance(item, Mapping) else {"text": item}
    allowed = ("text", *element.parts)
    parts: dict[str, Any] = {}
    for name, part in given.items():
        if name not in allowed:
            raise InputError(f"{element.name} has no part {name!r}. It takes: {', '.join(allowed)}")
        if isinstance(part, str) and name != "places":
            parts[name] = part
            continue
        texts = part if name == "places" and isinstance(part, list | tuple) else [part]
        if not all(isinstance(text, str | int | None) and not isinstance(text, bool) for text in texts):
            raise InputError(f"{element.name}: {name} must be text, not {part!r}")
        strings = tuple("" if text is None else str(text) for text in texts)
        parts[name] = strings if name == "places" else strings[0]
    if parts.get("uri", "").strip():
        iri(parts["uri"].strip())
    if parts.get("language"):
        parts["language"] = language(literal("", parts["language"].strip()))
    return Value(**parts)
