"""The `query` command, which runs SPARQL on the store."""

from pathlib import Path
from typing import Annotated

import typer

import descant
from descant import limits
from descant.cli import options, output
from descant.errors import InputError

commands = typer.Typer()


@commands.command()
def query(
    which: Annotated[
        str | None, typer.Argument(metavar="[FILE_OR_NAME]", help="A .rq file, a named query, - or SPARQL itself.")
    ] = None,
    param: Annotated[list[str] | None, typer.Option("--param", "-p", help="NAME=VALUE, for a named query.")] = None,
    vocab: options.Vocabs = None,
    format: Annotated[
        str, typer.Option(callback=output.remember_format, help="text, json, xml, csv, tsv or an RDF format.")
    ] = "text",
    query_timeout: Annotated[
        float, typer.Option(envvar="DESCANT_QUERY_TIMEOUT", min=0.001, max=86_400, help="In seconds.")
    ] = limits.QUERY_SECONDS,
    store: options.StorePath = None,
) -> None:
    """Run a SPARQL query. With no argument, list the named queries."""
    import orjson

    from descant.sparql.named import QueryList, named_queries

    if which is None:
        known = list(named_queries().values())
        if format == "json":
            return output.say_json(QueryList(known))
        return output.say_table([(q.name, " ".join(p.name for p in q.parameters), q.description) for q in known])

    text = _query_text(which, param or [])
    with descant.Store(store or options.DEFAULT_STORE, create=False, query_timeout=query_timeout) as opened:
        result = opened.query(text, format=["turtle", "json"] if format == "text" else format, vocab=vocab)
    if format != "text" or "json" not in result.media_type:
        return output.emit(result.content.removesuffix(b"\n") + b"\n", format=result.media_type)
    answer = orjson.loads(result.content)
    if "boolean" in answer:
        return output.say("true" if answer["boolean"] else "false")
    names = answer["head"]["vars"]
    return output.say_table([names, *([row.get(name, "") for name in names] for row in result.rows())])


def _query_text(which: str, assignments: list[str]) -> str:
    """Returns the SPARQL for an argument that is a query, a file, or the name of a query to fill in."""
    from descant.sparql.named import named_queries, named_query

    is_sparql = any(mark in which for mark in "{<")
    if which not in named_queries() and (is_sparql or which == "-" or Path(which).suffix or Path(which).exists()):
        if assignments:
            raise InputError("--param is for named queries")
        return which if is_sparql else options.read_text(which)
    if malformed := [assignment for assignment in assignments if "=" not in assignment]:
        raise InputError(f"Write a parameter as NAME=VALUE, not {malformed[0]!r}")
    return named_query(which).bind(dict(assignment.split("=", 1) for assignment in assignments))
