"""Whether a title is distinctive, and what it implies."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from descant.music.access_points import facts
from descant.music.access_points.model import Work
from descant.music.access_points.rules import Rule, Trace
from descant.thesaurus.labels import fold, primary


class _Type(NamedTuple):
    language: str
    singular: str
    plural: str


@dataclass(frozen=True)
class Title:
    """`implies` is one of the values of `facts.IMPLIED_MEDIA`."""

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
                types[form.casefold()] = type  # with its accents, which tell pièces from pieces
                types.setdefault(fold(form), type)
    return types


_TYPES = _types_by_spelling()
_BETWEEN_TYPES = re.compile(rf",? (?:{'|'.join(facts.CONJUNCTIONS)}) |, |(?<=\w)-(?=\w)", re.I)


def types_in(title: str) -> list[_Type]:
    """Empty unless the title is nothing but names of types of composition."""
    for names in ([title], _BETWEEN_TYPES.split(title)):
        found = [_TYPES.get(name.casefold()) or _TYPES.get(fold(name)) for name in names]
        if all(found):
            return [type for type in found if type]
    return []


def is_collective(title: str) -> bool:
    """As Works and Piano music are: it covers several types, and names any medium itself."""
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
    """The question to ask when a title was taken as distinctive only because it is not in the list of types."""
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
