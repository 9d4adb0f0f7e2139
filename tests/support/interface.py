"""Describes everything that a program can rely on, as short facts grouped by what offers them.

To record a release, run `python -m support.interface > fixtures/releases/COMMIT.json` in `tests/`, at that commit.

A fact that begins with `takes` names an input, and one with `needs` an input that cannot be left out. `gives` names a
field of the result by its path, so that a class can be renamed or moved as long as its fields stay.
"""

import dataclasses
import enum
import inspect
import json
import tempfile
import typing

import typer
from fastapi.dependencies.utils import get_flat_params
from fastapi.routing import iter_route_contexts

import descant
from descant.cli import app as command_line
from descant.settings import Settings
from descant.sparql.named import named_queries
from descant.validation.catalogue import catalogue
from descant.web.server.app import create_app

CLASSES = ("Collection", "RuleSettings", "Source", "Store", "Vocabulary")
# `docs/reference.md` names only these members of the two small classes, so only these are public.
PUBLIC_MEMBERS = {"Source": ["from_path"], "RuleSettings": ["from_file", "with_shapes", "limited_to"]}


def describe():
    with tempfile.TemporaryDirectory() as folder:
        server = create_app(Settings(store=folder))
        offers = [*python_names(), *commands(typer.main.get_command(command_line), "descant"), *routes(server)]
        offers += [*pages(server), *data_names()]
        server.state.service.close()
    return {owner: sorted(set(facts)) for owner, facts in offers}


def breaks(released, present):
    """Lists what a program written for `released` would miss in `present`, or would now have to supply."""
    found = []
    for owner, promised in released.items():
        if owner not in present:
            found.append(f"{owner} is gone")
            continue
        offered = set(present[owner])
        found += [f"{owner} no longer {fact}" for fact in promised if fact not in offered and not is_need(fact)]
        for fact in sorted(filter(is_need, offered - set(promised))):
            # A field that is required inside a new, optional object asks nothing of an older program.
            parent = fact.removeprefix("needs ").rpartition(".")[0]
            if parent in ("", "body") or f"takes {parent}" in promised:
                found.append(f"{owner} now {fact}")
    return found


def is_need(fact):
    return fact.startswith("needs ")


def python_names():
    for name in descant.__all__:
        thing = getattr(descant, name)
        if inspect.isclass(thing) and issubclass(thing, Exception):
            yield f"python {name}", [f"is a {base.__name__}" for base in thing.__mro__[:-2]]
        elif inspect.isclass(thing):
            # The store makes vocabularies and collections, so their constructors are not public.
            made = [] if name in ("Vocabulary", "Collection") else list(parameters(thing))
            yield f"python {name}", made + [f"has {m}" for m in ("__enter__", "__exit__") if hasattr(thing, m)]
            for member in PUBLIC_MEMBERS.get(name) or public(dir(thing)):
                yield f"python {name}.{member}", member_facts(thing, member)
        else:
            yield f"python {name}", [*parameters(thing), *result_fields(returned(thing))]


def public(names):
    return [name for name in names if not name.startswith("_")]


def member_facts(cls, name):
    member = getattr(cls, name)
    if isinstance(member, property):
        return ["is a property", *result_fields(returned(member.fget))]
    return [*parameters(member), *result_fields(returned(member))]


def parameters(function):
    given = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, each in enumerate(given):
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"takes any number of {each.kind.description} arguments"
            continue
        yield f"takes {each.name}"
        if each.kind != each.KEYWORD_ONLY:
            yield f"takes {each.name} at position {position}"
        if each.default is each.empty:
            yield f"needs {each.name}"
        elif isinstance(each.default, str | int | float | tuple | None):
            yield f"defaults {each.name} to {each.default!r}"


def returned(function):
    return inspect.signature(function).return_annotation


def result_fields(annotation, path="", within=()):
    if not (inspect.isclass(annotation) and dataclasses.is_dataclass(annotation)):
        for argument in typing.get_args(annotation):
            yield from result_fields(argument, path, within)
    elif annotation not in within and annotation.__name__ not in CLASSES:
        fields = {field.name: field.type for field in dataclasses.fields(annotation)}
        for name in public({*fields, *(dir(annotation) if not path else ())}):
            yield f"gives {path}{name}"
            yield from result_fields(fields.get(name), f"{path}{name}.", (*within, annotation))
            if inspect.isfunction(method := getattr(annotation, name, None)):
                yield from (f"gives {name}, which {fact}" for fact in parameters(method) if not is_need(fact))


def commands(command, name):
    facts = []
    for position, argument in enumerate(each for each in command.params if each.param_type_name == "argument"):
        facts += input_facts(argument, f"argument {position}")
    for option in (each for each in command.params if each.param_type_name == "option"):
        for spelling in (*option.opts, *option.secondary_opts):
            facts += input_facts(option, spelling)
            facts += [f"takes {spelling} {'as a flag' if option.is_flag else 'with a value'}"]
    yield f"command {name}", facts
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from commands(subcommand, f"{name} {word}")


def input_facts(parameter, name):
    yield f"takes {name}"
    if isinstance(choices := parameter.type_descriptor.annotation, enum.EnumType):
        yield from (f"takes {name} = {choice.value}" for choice in choices)
    if parameter.multiple or parameter.nargs == -1:
        yield f"takes {name} repeatedly"
    if parameter.envvar:
        yield f"takes {name} from {parameter.envvar}"
    if parameter.required:
        yield f"needs {name}"
    elif (default := parameter.default) is not None:
        yield f"defaults {name} to {default.value if isinstance(default, enum.Enum) else default}"


def routes(server):
    document = server.openapi()
    schemas = document["components"]["schemas"]
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            facts = [f"is called {operation['operationId']}"]
            for parameter in operation.get("parameters", ()):
                facts += schema_facts("takes", parameter["schema"], parameter["name"], schemas)
                facts += [f"needs {parameter['name']}"] if parameter.get("required") else []
            for media_type, body in operation.get("requestBody", {}).get("content", {}).items():
                facts += [f"takes {media_type}", *schema_facts("takes", body.get("schema", {}), "body", schemas)]
            for status, response in operation["responses"].items():
                facts += [f"answers {status}", *(f"sets {header}" for header in response.get("headers", ()))]
                for media_type, body in response.get("content", {}).items() if status.startswith("2") else ():
                    facts += [f"gives {media_type}", *schema_facts("gives", body.get("schema", {}), "", schemas)]
            yield f"route {method.upper()} {path}", facts


def schema_facts(verb, schema, path, schemas, within=()):
    if reference := schema.get("$ref"):
        if reference not in within:
            yield from schema_facts(verb, schemas[reference.rpartition("/")[2]], path, schemas, (*within, reference))
        return
    if path:
        yield f"{verb} {path}"
    if verb == "takes":
        yield from (f"takes {path} = {choice}" for choice in schema.get("enum", ()))
        yield from (f"needs {path}.{name}" for name in schema.get("required", ()))
        if schema.get("default") is not None:
            yield f"defaults {path} to {schema['default']}"
    if tags := schema.get("discriminator", {}).get("mapping"):
        parts = [({"$ref": reference}, f"{path}[{tag}]") for tag, reference in tags.items()]
    else:
        alternatives = (*schema.get("anyOf", ()), *schema.get("oneOf", ()))
        parts = [(part, path) for part in (*alternatives, schema.get("items"), schema.get("additionalProperties"))]
        parts += [(part, f"{path}.{name}".lstrip(".")) for name, part in schema.get("properties", {}).items()]
    for part, place in parts:
        if isinstance(part, dict):
            yield from schema_facts(verb, part, place, schemas, within)


def pages(server):
    """People bookmark and link to pages, so their addresses and parameters count too."""
    for route in iter_route_contexts(server.routes):
        if not route.include_in_schema and (dependant := getattr(route, "dependant", None)):
            for method in route.methods:
                yield f"page {method} {route.path}", [f"takes {field.alias}" for field in get_flat_params(dependant)]


def data_names():
    yield "settings", [f"takes DESCANT_{name.upper()}" for name in Settings.model_fields]
    yield "validation", [f"has rule {rule}" for rule in catalogue().rules]
    yield "profiles", [f"has {profile}" for profile in catalogue().profiles]
    for name, query in named_queries().items():
        needs = [f"needs {each.name}" for each in query.parameters if each.required]
        yield f"query {name}", [*(f"takes {each.name}" for each in query.parameters), *needs]


if __name__ == "__main__":
    lines = (f"{json.dumps(owner)}: {json.dumps(facts)}" for owner, facts in sorted(describe().items()))
    print("{", ",\n".join(lines), "}", sep="\n")
