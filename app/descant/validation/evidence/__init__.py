"""Turns a shape's result into what an editor needs: which concepts, which statement, and why.

One result can stand for several faults, such as a label that three concepts share, or for none that is
not already reported, such as a link that looks redundant only because a cycle leads back to it.
"""

from collections.abc import Iterable

from descant.records.elements import PROFILE
from descant.validation.catalogue import catalogue
from descant.validation.engines import Result
from descant.validation.evidence import labels, languages, links, records
from descant.validation.evidence.context import Context, Evidence, as_reported

_FINDERS = links.FINDERS | labels.FINDERS | languages.FINDERS


def find(context: Context, rule: str, result: Result) -> Iterable[Evidence]:
    if rule in catalogue().profiles[PROFILE].rules:
        return records.find(context, result)
    return _FINDERS.get(rule, as_reported)(context, result)
