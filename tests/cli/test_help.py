import re
import subprocess
import sys

from click.testing import CliRunner

from gve_graph.cli import cli


def test_the_help_lists_each_command_once_under_its_task():
    _, *sections = re.split(r"(?m)^(\w[\w ]*):\n", CliRunner().invoke(cli, ["--help"]).stdout)
    tasks = {
        title: re.findall(r"(?m)^  (\w+)", body)
        for title, body in zip(sections[::2], sections[1::2], strict=True)
    }

    assert tasks["Bring texts in"] == ["demo", "check", "load", "collate"]
    assert tasks["Export and publish"][0] == "export"
    assert [name for names in tasks.values() for name in names] == cli.list_commands(None)


def test_the_help_gives_the_whole_first_sentence_of_each_command():
    shown = " ".join(CliRunner().invoke(cli, ["--help"]).stdout.split())

    for name in cli.list_commands(None):
        assert f"{name} {cli.get_command(None, name).get_short_help_str(1000)}" in shown


def test_the_help_imports_no_heavy_library():
    program = (
        "import sys; from gve_graph.cli import cli; cli(['--help'], standalone_mode=False);"
        "print(sorted({'dask', 'fastapi', 'neo4j', 'PIL'} & set(sys.modules)))"
    )
    shown = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)

    assert shown.stdout.splitlines()[-1] == "[]"
