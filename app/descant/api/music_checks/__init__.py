"""Checks the music fields of whole files."""

from descant.api.music_checks.checker import Checker
from descant.api.music_checks.report import MusicCheck
from descant.api.music_sources import media_thesaurus, subject_thesauri
from descant.api.store import Store
from descant.errors import InputError
from descant.formats.sources import Source, SourceLike, as_source, files_in, unpack
from descant.music.headings.cataloguer import Cataloguer
from descant.validation.reports import read_baseline

_SAMPLES = "https://descant.example/samples/"


def check_music(
    *files: SourceLike,
    column: str | None = None,
    baseline: SourceLike | None = None,
    store: Store | None = None,
    media_vocab: str | None = None,
    lcsh_vocab: str | None = None,
) -> MusicCheck:
    """Checks each subject heading, access point and 382 of MARC files, or each heading of a list. Stores nothing.

    `column` names the column of a table that has the headings. The findings of a `baseline` report are left out.
    """
    if not files:
        raise InputError("Name a MARC file or a list of headings")
    if store is None and (named := media_vocab or lcsh_vocab):
        raise InputError(f"There is no store in which to find the vocabulary {named!r}")
    media = media_thesaurus(store, media_vocab)
    is_sample = any(uri.startswith(_SAMPLES) for uri in media.thesaurus.index.roots())
    checker = Checker(Cataloguer(media, subject_thesauri(store, lcsh_vocab)), has_lcmpt=not is_sample)
    sources: list[Source] = [as_source(file) for file in files_in(files)]
    for source in sources:
        for member in unpack(source):
            checker.check(member, column)
    report = checker.report()
    return report.without(read_baseline(as_source(baseline))) if baseline else report
