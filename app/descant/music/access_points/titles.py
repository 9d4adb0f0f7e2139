"""Decides whether a title is distinctive, what language it is in, and what medium it implies."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from descant.music.access_points import facts
from descant.music.access_points.model import Work
from descant.music.access_points.rules import Rule, Trace
from descant.thesaurus.labels import fold
from descant.thesaurus.languages import primary


class _Type(NamedTuple):
    language: str
    singular: str
    plural: str


@dataclass(frozen=True)
class Title:
    """What the rules need to know about a title. `implies` is one of the values of `facts.IMPLIED_MEDIA`."""

    distinctive: bool
    language: str | None
    implies: str | None = None


def _types_by_spelling() -> dict[str, _Type]:
    types: dict[str, _Type] = {}
    for language, entries in facts.TYPES.items():
        for entry in entries:
            singular, _, plural = entry.partition("/")
            type = _Type(language, singular, plural or f"{singular}s")
            for form in (type.singular, type.plural):
                types[form.casefold()] = type  # The accents tell French pièces from English pieces.
                types.setdefault(fold(form), type)
    return types


_TYPES = _types_by_spelling()
_BETWEEN_TYPES = re.compile(rf",? (?:{'|'.join(facts.CONJUNCTIONS)}) |, |(?<=\w)-(?=\w)", re.I)


def types_in(title: str) -> list[_Type]:
    """Returns the types of composition that make up the title, or an empty list if it has any other words."""
    for names in ([title], _BETWEEN_TYPES.split(title)):
        found = [_TYPES.get(name.casefold()) or _TYPES.get(fold(name)) for name in names]
        if all(found):
            return [type for type in found if type]
    return []


def is_collective(title: str) -> bool:
    """Returns whether this is a collective title, such as Works or Piano music.

    Such a title covers several types of composition, and names any medium itself.
    """
    return fold(title).rpartition(" ")[2] in facts.COLLECTIVE_TITLE_ENDINGS


def judge_title(work: Work, trace: Trace) -> Title:
    types = types_in(work.title)
    language = _language(work, types)
    if work.compilation and not work.distinctive:
        trace.rules.append(Rule.COMPILATION)
        distinctive = is_collective(work.title)
    else:
        distinctive = not types if work.distinctive is None else work.distinctive
        trace.rules.append(Rule.DISTINCTIVE if distinctive else Rule.NOT_DISTINCTIVE)
    if distinctive or len(types) != 1:
        return Title(distinctive, language)
    type = types[0]
    if (work.serial or work.compilation) and fold(work.title) == fold(type.singular) != fold(type.plural):
        trace.questions.append(
            f'Did the composer write more than one? If so, the preferred title is "{type.plural.capitalize()}".'
        )
    return Title(False, language, facts.IMPLIED_MEDIA.get(type.singular))


def distinctive_title_question(title: str) -> str:
    """Returns the question to ask when a title was taken as distinctive only because it is not a listed type."""
    inside = next((word for word in re.findall(r"[^\W\d]+", title) if types_in(word)), None)
    question = f'Is "{title}" only the name of a type of composition? If so, say that it is not distinctive.'
    if inside:
        question += f' If its other words give a medium, number or key, the preferred title is "{inside.capitalize()}".'
    return question


def _language(work: Work, types: list[_Type]) -> str | None:
    if work.language:
        code = primary(work.language.lower())
        return facts.LANGUAGE_CODES.get(code, code)
    return next((type.language for type in types if type.language != "en"), "en" if types else None)
