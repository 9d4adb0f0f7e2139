"""Reads an edit operation that is written as words, and describes the operations for `--help`.

In `addLabel oboe hautbois lang=fr`, the fields that the operation needs come first and in order, and any other field
is NAME=VALUE. A field that takes a list is repeated, or takes the remaining words if it is the last that is needed.
"""

import re
from typing import Any

from descant.errors import InputError


def read_operation(name: str, words: list[str]) -> dict[str, Any]:
    from descant.thesaurus.editing.operations import fields_of

    fields = fields_of(name)
    operation: dict[str, Any] = {"op": name}
    values = []
    for word in words:
        field, equals, value = word.partition("=")
        if equals and field in fields:
            _set(operation, field, value, fields[field].is_list)
        elif equals and re.fullmatch(r"[a-z][A-Za-z]+", field):
            raise InputError(f"{name} takes no {field!r}. It takes {', '.join(fields)}. A text with = needs its field.")
        else:
            values.append(word)
    needed = [field for field, about in fields.items() if about.is_required and field not in operation]
    for at, value in enumerate(values):
        if not needed or (at >= len(needed) and not fields[needed[-1]].is_list):
            raise InputError(f"{name} has no place for {value!r}. Put quotes around a text that has spaces.")
        field = needed[min(at, len(needed) - 1)]
        _set(operation, field, value, fields[field].is_list)
    return operation


def _set(operation: dict[str, Any], field: str, value: str, is_list: bool) -> None:
    if not is_list and field in operation:
        raise InputError(f"{field} is given twice")
    operation[field] = [*operation.get(field, ()), value] if is_list else value


def described() -> list[tuple[str, str]]:
    """Returns each operation's name, with its fields and what it does."""
    from descant.thesaurus.editing.operations import MODELS, fields_of

    rows = []
    for name, model in MODELS.items():
        fields = fields_of(name).items()
        spelt = {field: field + "..." * about.is_list for field, about in fields}
        needed = " ".join(spelt[field] for field, about in fields if about.is_required)
        optional = " ".join(spelt[field] for field, about in fields if not about.is_required)
        rows.append((name, f"{needed} {f'[{optional}]' if optional else ''}".strip() + f": {model.__doc__}"))
    return rows


def choices() -> list[tuple[str, str]]:
    """Returns the fields that take one of a few words, with those words."""
    from typing import get_args

    from descant.thesaurus.editing import operations
    from descant.thesaurus.entries import NameKind
    from descant.thesaurus.properties import LinkType

    kinds = {"kind, of a label": NameKind, "kind, of a note": operations.NoteKind}
    return [
        (field, ", ".join(get_args(words)))
        for field, words in (kinds | {"relation": operations.Relation, "type": LinkType}).items()
    ]
