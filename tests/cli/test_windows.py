"""The command's branches for Windows, with the system's own parts stood in for."""

import ctypes
import errno
import io
import subprocess
import sys
from types import SimpleNamespace

import click
import pytest

from gve_graph.cli import cli, main, output


@pytest.fixture
def pen(stored):
    return stored("a pen of 1848, or $HOME")


@pytest.fixture
def windows(monkeypatch, project, pen, gve):
    for name in cli.list_commands(None):  # Libraries look at the platform as they are imported.
        cli.get_command(None, name)
    gve("text", pen)
    monkeypatch.setattr(sys, "platform", "win32")


@pytest.mark.usefixtures("windows")
def test_only_paths_are_expanded(gve, project, pen, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.txt", "b.txt", "[a].txt"):
        (tmp_path / name).write_text("text")
    home = {"HOME": str(tmp_path)}

    def checked(path):
        return gve("check", path, "--jobs", 1, env=home).stdout.count("ok ")

    assert [checked(path) for path in ("?.txt", "~/a.txt", "$HOME/*.txt")] == [2, 1, 3]
    assert "ok  [a]" in gve("check", "[a].txt").stdout
    assert "fits 2 files" in gve("apply", pen, "--text", "?.txt", status=2).stderr
    gve("apply", pen, "'$HOME'='~ *'", env=home)
    assert project.text(pen) == "a pen of 1848, or ~ *"


def test_click_is_told_to_expand_nothing(monkeypatch):
    options = {}
    monkeypatch.setattr(click.Command, "main", lambda _, **given: options.update(given))

    main()

    assert options["windows_expand_args"] is False


@pytest.mark.usefixtures("windows")
def test_help_and_hints_show_the_spelling_that_survives(gve, project, pen):
    assert '''"'nice'='fine' [hand=pencil]"''' in gve("apply", "--help").stdout
    assert '''such as "'pen'='hat'"''' in gve("apply", pen, "#", status=1).stderr
    assert "remove double quotes" in gve("apply", pen, "pen=hat", status=1).stderr
    assert "remove double quotes" in gve("apply", pen, "3=1849").stderr
    assert gve("apply", pen, "'1848'='1849'").stderr == ""
    assert project.text(pen) == "a 1849en of 1849, or $HOME"


def test_markup_takes_single_quotes_too(project, pen):
    assert project.markup.add(pen, "date", "'1848'").text == "1848"


@pytest.mark.parametrize(
    ("operation", "echo"),
    [
        ("4=1849", 'v1 replaces "e" with "1849" in "pen"\n'),
        ("@2x4-", 'v1 deletes "pen "\n'),
        ("5+]s", 'v1 adds "s" after "n"\n'),
        ("3x3>[1", 'v1 moves "pen" before "a"\n'),
        ('"pen"<>10x4', 'v1 swaps "pen" and "1848"\n'),
        ("3x3: [faint]", 'v1 annotates "pen"\n'),
    ],
)
def test_an_operation_by_number_echoes_its_words_on_any_system(gve, pen, operation, echo):
    assert gve("apply", pen, operation).stderr == echo


class Console(io.StringIO):
    def isatty(self):
        return True

    def fileno(self):
        return 2


@pytest.mark.parametrize("obeys", [True, False])
def test_escape_codes_go_only_to_a_console_that_obeys_them(monkeypatch, obeys):
    modes = []
    kernel = SimpleNamespace(
        GetConsoleMode=lambda *_: 1, SetConsoleMode=lambda _, mode: modes.append(mode) or obeys
    )
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
        patch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "stdout", console := Console())
        patch.setattr(sys, "stderr", console)
        patch.setenv("TERM", "")
        patch.setenv("NO_COLOR", "")
        output.note("Hello")
        colour = output.uses_colour()

    assert (colour, "\x1b" in console.getvalue(), set(modes)) == (obeys, obeys, {4})


def test_a_closed_pipe_is_no_full_disk(monkeypatch):
    def refuse(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "stdout", SimpleNamespace(buffer=SimpleNamespace(write=refuse)))
        with pytest.raises(BrokenPipeError):
            output.write("text")


def test_running_out_of_memory_is_one_line_on_any_system(tmp_path):
    (tmp_path / "long.txt").write_text(":base\nword\n:operations\n" + "@0=a\n" * 300_000)
    (tmp_path / "short.txt").write_text("word")
    # The limit is set once the libraries are loaded, since their size differs between machines.
    limited = (
        "import resource, psutil, gve_graph, gve_graph.cli; gve_graph.check('short.txt');"
        "most = psutil.Process().memory_info().vms + 50 * 10**6;"
        "resource.setrlimit(resource.RLIMIT_AS, (most, most)); gve_graph.cli.main()"
    )

    command = [sys.executable, "-c", limited, "check", "long.txt"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    assert done.returncode == 1
    assert done.stderr.startswith("Error: gve-graph ran out of memory\n  Try: ")
    assert done.stderr.count("\n") == 2
