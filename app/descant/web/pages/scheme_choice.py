"""What a page needs to show the concept scheme that it keeps to, and to offer the others."""

from typing import NamedTuple

from descant.api.vocabulary import Vocabulary
from descant.thesaurus.browsing_results import Schemes
from descant.web.pages.context import PageContext

_OFFERED = 50


class SchemeChoice(NamedTuple):
    """The first of a vocabulary's schemes, and the title of the chosen one, if any."""

    offered: Schemes
    title: str | None


def scheme_choice(context: PageContext, vocabulary: Vocabulary) -> SchemeChoice | None:
    """Returns None if there is nothing to choose."""
    offered = vocabulary.schemes(limit=_OFFERED, lang=context.languages)
    return (
        SchemeChoice(offered, context.scheme_title(vocabulary.info.id)) if offered.total > 1 or context.scheme else None
    )
