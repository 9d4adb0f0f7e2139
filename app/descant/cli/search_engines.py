"""The commands that feed a search engine: `batch`, `rewrite` and `synonyms`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from descant import limits
from descant.cli import options, output
from descant.cli.concepts import (
    Depth,
    ExplosionFormat,
    ExplosionFormatOption,
    Field,
    FieldValues,
    Over,
    Relations,
    Strict,
    say_query,
)
from descant.errors import InputError

if TYPE_CHECKING:
    from descant.api.search_engines import TermAnswer

commands = typer.Typer()


class Operator(StrEnum):
    AND = "and"
    OR = "or"


Expand = Annotated[bool, typer.Option("--expand", help="Add related, broader and mapped concepts, with weights.")]
PerTerm = Annotated[int, typer.Option(help="The most concepts for each term.")]


@commands.command()
def batch(
    terms: Annotated[list[str] | None, typer.Argument(metavar="[TERM]...", help="Labels, URIs or notations.")] = None,
    file: Annotated[str | None, typer.Option(help="A file with a term on each line, or - for standard input.")] = None,
    vocab: options.Vocab = None,
    expand: Expand = False,
    relations: Relations = None,
    strict: Strict = False,
    depth: Depth = None,
    limit: PerTerm = limits.EXPLOSION_PAGE,
    lang: options.Lang = None,
    format: ExplosionFormatOption = ExplosionFormat.TEXT,
    field: Field = "subject",
    over: Over = FieldValues.LABELS,
    store: options.StorePath = None,
) -> None:
    """Explode or expand many terms at once."""
    if not (terms := [*(terms or ()), *map(str.strip, options.read_lines(file))]):
        raise InputError("Give at least one term, as an argument or with --file")
    answers = options.open_vocabulary(store, vocab).batch(
        terms,
        expand=expand,
        relations=relations,
        strict=strict,
        depth=depth,
        limit=limit,
        lang=lang,
        format=None if format in (ExplosionFormat.TEXT, ExplosionFormat.JSON) else format.value,
        field=field,
        over=over.value,
    )
    if format is ExplosionFormat.JSON:
        output.say_json(answers)
    else:
        for answer in answers.results:
            _say_answer(answer)
    raise typer.Exit(1 if any(answer.problem for answer in answers.results) else 0)


@commands.command()
def rewrite(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="A query as a user typed it.")],
    vocab: options.Vocab = None,
    expand: Expand = False,
    relations: Relations = None,
    strict: Strict = False,
    depth: Depth = None,
    limit: PerTerm = limits.EXPLOSION_PAGE,
    lang: options.Lang = None,
    format: ExplosionFormatOption = ExplosionFormat.LUCENE,
    field: Field = "subject",
    over: Over = FieldValues.LABELS,
    text_field: Annotated[str | None, typer.Option(help="Where the typed words are searched.")] = None,
    operator: Annotated[Operator, typer.Option(help="Joins the terms and the other words.")] = Operator.AND,
    store: options.StorePath = None,
) -> None:
    """Explode each term in a user's query, for a search engine."""
    found = options.open_vocabulary(store, vocab).rewrite(
        text,
        expand=expand,
        relations=relations,
        strict=strict,
        depth=depth,
        limit=limit,
        lang=lang,
        format="lucene" if format in (ExplosionFormat.TEXT, ExplosionFormat.JSON) else format.value,
        field=field,
        over=over.value,
        text_field=text_field,
        operator=operator.value,
    )
    if format is ExplosionFormat.JSON:
        output.say_json(found)
        return
    if format is ExplosionFormat.TEXT:
        output.say_table([(t.text, match.prefLabel or "?", match.uri) for t in found.terms for match in t.matched])
    say_query(found)


@commands.command()
def synonyms(
    vocab: options.Vocab = None,
    explode: Annotated[bool, typer.Option("--explode", help="A term also finds everything under it.")] = False,
    relations: Relations = None,
    strict: Strict = False,
    depth: Depth = None,
    lang: Annotated[str | None, typer.Option(help="Languages, with commas. The vocabulary's own by default.")] = None,
    path: options.Output = None,
    store: options.StorePath = None,
) -> None:
    """Write a synonym file for Solr, Elasticsearch or OpenSearch."""
    vocabulary = options.open_vocabulary(store, vocab)
    file = vocabulary.synonyms(explode=explode, relations=relations, strict=strict, depth=depth, lang=lang)
    output.emit(file.text.encode(), path)
    output.say_lines((("warning", warning) for warning in file.warnings), err=True)


def _say_answer(answer: "TermAnswer") -> None:
    """Prints the term and its query with a tab between, or one such line for each concept that it reaches."""
    import orjson

    from descant.api.search_engines import EngineQuery

    term, found = " ".join(answer.term.split()), answer.result
    if isinstance(found, EngineQuery):
        query = found.query if isinstance(found.query, str) else orjson.dumps({"query": found.query}).decode()
        output.emit_lines([f"{term}\t{query}"])
        output.say_lines((("warning", f"{term}: {warning}") for warning in found.warnings), err=True)
    elif found:
        for concept in found.concepts:
            output.emit_lines([f"{term}\t{' '.join((concept.prefLabel or '?').split())}\t{concept.uri}"])
        if found.truncated:
            output.say(f"{term}: {len(found.concepts):,} of {found.total:,}. Use --limit for more.", "note", err=True)
    elif answer.problem:
        output.say(answer.problem["detail"], "violation", err=True)
