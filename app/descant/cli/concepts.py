"""The commands that look up concepts: `concept`, `explode`, `expand` and `search`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from descant import limits
from descant.cli import options, output
from descant.cli.options import Limit, Offset, OutputFormat

if TYPE_CHECKING:
    from descant.api.search_engines import EngineQuery, RewrittenQuery
    from descant.thesaurus.results import Concept, Expansion, Explosion, Mapping

commands = typer.Typer()


class ExplosionFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    LUCENE = "lucene"
    SOLR = "solr"
    ELASTICSEARCH = "elasticsearch"
    OPENSEARCH = "opensearch"


class FieldValues(StrEnum):
    LABELS = "labels"
    URIS = "uris"


Term = Annotated[str, typer.Argument(metavar="TERM", help="A label, URI or notation.")]
Relations = Annotated[
    list[str] | None, typer.Option(help="Link types: generic, partitive, instance, untyped. Repeatable.")
]
Scheme = Annotated[str | None, typer.Option(metavar="URI", help="Keep to this concept scheme.")]
Strict = Annotated[bool, typer.Option("--strict", help="Follow only the chains that compose.")]
Depth = Annotated[int | None, typer.Option(help="How many levels to go down.")]
ExplosionFormatOption = Annotated[
    ExplosionFormat,
    typer.Option(callback=output.remember_format, help="json is as the HTTP API. An engine gives its query."),
]
Field = Annotated[str, typer.Option(help="The engine's field that the query searches.")]
Over = Annotated[FieldValues, typer.Option(help="What that field holds.")]


@commands.command()
def concept(
    term: Term,
    vocab: options.Vocab = None,
    lang: options.Lang = None,
    format: Annotated[str, typer.Option(callback=output.remember_format, help="text, json or an RDF format.")] = "text",
    store: options.StorePath = None,
) -> None:
    """Show one concept."""
    vocabulary = options.open_vocabulary(store, vocab)
    found = vocabulary.concept(term, lang=lang)
    if format == "text":
        _say_concept(found, lang)
    elif format == "json":
        output.say_json(found)
    else:
        output.emit(vocabulary.concept_as_rdf(found.uri, format), format=format)


def _explode_or_expand(
    context: typer.Context,
    term: Term,
    vocab: options.Vocab = None,
    scheme: Scheme = None,
    relations: Relations = None,
    strict: Strict = False,
    depth: Depth = None,
    limit: Limit = limits.EXPLOSION_PAGE,
    offset: Offset = 0,
    lang: options.Lang = None,
    format: ExplosionFormatOption = ExplosionFormat.TEXT,
    field: Field = "subject",
    over: Over = FieldValues.LABELS,
    store: options.StorePath = None,
) -> None:
    vocabulary = options.open_vocabulary(store, vocab)
    walk = vocabulary.explode if context.info_name == "explode" else vocabulary.expand
    reach: dict[str, Any] = {"scheme": scheme, "relations": relations, "strict": strict, "depth": depth}
    reach |= {"limit": limit, "offset": offset}
    if format is ExplosionFormat.JSON:
        output.say_json(walk(term, lang=lang, format=None, **reach))
    elif format is ExplosionFormat.TEXT:
        _say_explosion(walk(term, lang=lang, format=None, **reach))
    else:
        say_query(walk(term, lang=lang, format=format.value, field=field, over=over.value, **reach))


commands.command("explode", help="List a concept and everything under it.")(_explode_or_expand)
commands.command("expand", help="Explode, and add related, broader and mapped concepts.")(_explode_or_expand)


@commands.command()
def search(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="A label, or parts of its words. * is any text.")],
    vocab: options.Vocabs = None,
    under: Annotated[str | None, typer.Option(help="Keep to the subtree of this concept.")] = None,
    scheme: Scheme = None,
    deprecated: Annotated[bool, typer.Option("--deprecated", help="Take in deprecated concepts.")] = False,
    limit: Limit = limits.SEARCH_PAGE,
    offset: Offset = 0,
    lang: options.Lang = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Find concepts by their labels."""
    found = options.open_store(store).search(
        text, vocab=vocab, under=under, scheme=scheme, deprecated=deprecated, limit=limit, offset=offset, lang=lang
    )
    if format is OutputFormat.JSON:
        output.say_json(found)
    else:
        if not found.total:
            output.say(f"Nothing matches {text!r}.{' The nearest are:' if found.suggestions else ''}", err=True)
        rows = []
        for hit in found.results or found.suggestions:
            matched = "" if hit.matchedLabel == hit.prefLabel else f" ({hit.matchedLabel})"
            above = f" < {hit.broader[0].prefLabel or hit.broader[0].uri}" if hit.broader else ""
            rows.append((f"{hit.notation or ''} {hit.prefLabel}{matched}{above}".lstrip(), hit.vocab, hit.uri))
        output.say_table(rows)
        if found.truncated:
            output.say(f"{len(found.results)} of {found.total:,}. Use --limit and --offset for more.", "note", err=True)
    raise typer.Exit(0 if found.total else 1)


def say_query(found: "EngineQuery | RewrittenQuery") -> None:
    """Prints only what a search engine takes, the value of q or the body of a search. Warnings go to stderr."""
    if isinstance(found.query, str):
        output.emit_lines([found.query])
    else:
        output.say_json({"query": found.query})
    output.say_lines((("warning", warning) for warning in found.warnings), err=True)


def _say_explosion(found: "Explosion | Expansion") -> None:
    from descant.thesaurus.results import ExpandedConcept
    from descant.validation.findings import count

    rows = []
    for c in found.concepts:
        why = (c.weight, c.reason) if isinstance(c, ExpandedConcept) else (c.depth,)
        rows.append((*why, (c.prefLabel or "?") + (" (deprecated)" if c.deprecated else ""), c.uri))
    output.say_table(rows)
    notes = [f"{count(found.total, 'concept')}."]
    if found.ambiguous:
        notes.append(f"The term names {len(found.matched)} concepts, and all were taken.")
    if found.truncated:
        notes.append(f"{len(found.concepts):,} are shown; use --limit and --offset for more.")
    if found.depthLimited:
        notes.append("More lie below this depth.")
    output.say(" ".join(notes))


def _say_concept(found: "Concept", lang: str | None) -> None:
    from descant.thesaurus.languages import in_best_language, wanted_languages
    from descant.thesaurus.notes import notes_to_show
    from descant.thesaurus.properties import BROADER_TAGS
    from descant.thesaurus.results import ForeignReference, Value

    tags = {str(kind): tag for kind, tag in BROADER_TAGS.items()}
    languages = (*wanted_languages(lang), found.lang or "")
    rows = [
        (
            "USE",
            (other.prefLabel or other.uri) + (f" (in {other.vocab})" if isinstance(other, ForeignReference) else ""),
        )
        for other in found.replacedBy
    ]
    rows += [("notation", notation) for notation in found.notations]
    rows += [("UF", text) for text in found.altLabels]
    preferred = [label for label in found.labels if label.kind == "prefLabel"]
    rows += [(label.lang or "untagged", label.text) for label in preferred if label.lang != found.lang]
    for note in notes_to_show(found.notes, languages):
        rows.append((note.label or note.kind, str(Value(note.text, uri=note.uri, details=note.details))))
    rows += [(tags[link.relation], link.prefLabel or link.uri) for link in found.broader]
    rows += _narrower_rows(found, tags)
    rows += [("RT", link.prefLabel or link.uri) for link in found.related]
    rows += [(mapping.relation, _mapped(mapping)) for mapping in found.mappings]
    rows += [("group", f"{group.notation or ''} {group.prefLabel or group.uri}") for group in found.groups]
    for other in found.properties:
        for value in in_best_language(other.values, languages):
            rows.append((other.label, f"{value.text or ''} <{value.uri}>" if value.uri else str(value)))
        rows += [(other.label, "... and more")] if other.truncated else []
    rows += [("path", " > ".join(step.prefLabel or step.uri for step in path)) for path in found.paths if path[1:]]
    rows += [("path", "... and more")] if found.pathsTruncated else []
    output.say(f"{found.prefLabel or ''}{' (deprecated)' if found.deprecated else ''} <{found.uri}>")
    output.say_table([("", *row) for row in rows])


def _narrower_rows(found: "Concept", tags: dict[str, str]) -> list[tuple[str, str]]:
    """Lists the narrower concepts that are in no array, and then each node label, in angle brackets, over its own."""
    tag_of = {link.uri: "N" + tags[link.relation][1:] for link in found.narrower}
    arrayed = {member.uri for array in found.arrays for member in array.members}
    loose = [link for link in found.narrower if link.uri not in arrayed]
    rows = [("N" + tags[link.relation][1:], link.prefLabel or link.uri) for link in loose]
    for array in found.arrays:
        rows.append(("array", f"<{(array.prefLabel or array.uri).strip('<>')}>"))
        rows += [(tag_of.get(member.uri, "member"), member.prefLabel or member.uri) for member in array.members]
    return rows


def _mapped(mapping: "Mapping") -> str:
    sources = [f"{how} {id}" for how, id in (("in", mapping.vocab), ("stated by", mapping.statedIn)) if id]
    return f"{mapping.prefLabel or ''} <{mapping.uri}>" + (f" ({', '.join(sources)})" if sources else "")
