"""The command line, the routes and Python take the same things under the same names."""

import json

import pytest
import typer

import descant
from descant.cli import app
from support import run, thesaurus

COMMANDS = typer.main.get_command(app).commands
NAME_AND_SUBJECTS = "".join(
    f"=LDR  00000nz  a2200000n  4500\n=001  {number}\n={tag}  \\\\$a{heading}\n\n"
    for number, (tag, heading) in enumerate([(100, "Example Music Circle"), (150, "Jazz"), (150, "Ragtime")], 1)
)


@pytest.mark.parametrize("command", ["serve", "load", "validate", "fix", "diff"])
def test_every_command_that_reads_a_vocabulary_has_the_reading_options(command):
    assert {"base", "encoding", "names"} <= {parameter.name for parameter in COMMANDS[command].params}


@pytest.mark.parametrize(("flags", "concepts"), [([], 2), (["--names"], 1)])
def test_names_are_validated_as_they_are_loaded(server, flags, concepts):
    printed = run("validate", "-", *flags, "--format", "json", input=NAME_AND_SUBJECTS)
    answered = server.post("/api/validate", params={"names": bool(flags)}, content=NAME_AND_SUBJECTS)
    assert json.loads(printed.stdout)["concepts"] == answered.json()["concepts"] == concepts


def test_diff_reads_both_files_in_the_encoding_given(tmp_path):
    (tmp_path / "old.csv").write_text("ID,Term\n1,harfa\n", "cp1250")
    (tmp_path / "new.csv").write_text("ID,Term\n1,řehtačka\n", "cp1250")
    assert "řehtačka" in run("diff", "old.csv", "new.csv", "--encoding", "cp1250", cwd=tmp_path).stdout


def test_a_folder_stands_for_its_files(store, tmp_path):
    (folder := tmp_path / "parts").mkdir()
    for name in "ab":
        (folder / f"{name}.ttl").write_bytes(thesaurus(name).content)
    assert descant.validate(folder).concepts == store.load("v", folder).concepts == 2
    assert len(descant.validate(folder, each=True).files) == 2
    assert "2 concepts" in run("load", folder, "--id", "v", cwd=tmp_path).stdout


def test_what_is_stored_is_validated_with_the_options_of_a_file(loaded, samples):
    faulty = loaded("top a; b BT a; c BT b; c BT a")
    assert not faulty.validate().conforms and faulty.validate(profile="skos").conforms
    with pytest.raises(descant.InputError, match="Unknown profile"):
        faulty.validate(profile="nonsense")
    for stored in (faulty, samples.collection("sheet-music")):
        known = descant.Source("known.json", stored.validate().render("json").encode())
        assert stored.validate(baseline=known).findings == []


def test_a_batch_does_not_ignore_a_parameter_that_explode_would_take(server):
    response = server.post("/api/vocabularies/media/batch?format=lucene", json={"terms": ["oboe"]})
    assert response.status_code == 400 and "'format' in the body" in response.json()["detail"]
