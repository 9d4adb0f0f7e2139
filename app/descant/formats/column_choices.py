"""Parses `HEADING=ROLE` choices, and finds the columns that they name. What a role means is left to each reader."""

from collections.abc import Iterable, Mapping

from descant.errors import InputError


def parse_choices(given: Iterable[str] | None) -> dict[str, str]:
    """Returns the role for each heading. A heading may hold an equals sign, so the last one divides them."""
    choices = {}
    for choice in given or ():
        heading, _, role = choice.rpartition("=")
        if not (heading.strip() and role):
            raise InputError(f"A column is given as HEADING=ROLE, not {choice!r}")
        choices[heading.strip()] = role
    return choices


def column_name(header: list[str], at: int) -> str:
    """Returns how a choice names a column: by its heading, or as `#3` if that is blank, repeated or very long."""
    heading = " ".join(header[at].split())
    is_clear = 0 < len(heading) < 80 and [_key(other) for other in header].count(_key(heading)) == 1
    return heading if is_clear else f"#{at + 1}"


def columns_named(name: str, header: list[str], sheet: str = "") -> list[int]:
    """Returns the positions that a name means: a heading in any case, `#3` or `*`, each perhaps after `Sheet!`."""
    key = _key(name)
    if found := [at for at, heading in enumerate(header) if _key(heading) == key]:
        return found
    if sheet and key.startswith(prefix := f"{_key(sheet)}!"):
        return columns_named(key.removeprefix(prefix), header)
    return [at for at in range(len(header)) if key in ("*", f"#{at + 1}")]


def chosen_roles(choices: Mapping[str, str], header: list[str], sheet: str = "") -> dict[int, str]:
    """Returns the role chosen for each position. A choice for one column wins over one for `*`."""
    ordered = sorted(choices.items(), key=lambda choice: not choice[0].endswith("*"))
    return {at: role for name, role in ordered for at in columns_named(name, header, sheet)}


def _key(heading: str) -> str:
    return " ".join(heading.casefold().split())
