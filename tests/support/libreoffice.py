"""LibreOffice as an independent reader, which accepts or rejects all changes in many files."""

import os
import shutil
import subprocess

import pytest

_MACRO = """
Function Setting(name, value)
  Dim one As New com.sun.star.beans.PropertyValue
  one.Name = name : one.Value = value
  Setting = one
End Function

Sub Resolve(folder, name, command, suffix)
  document = StarDesktop.loadComponentFromURL( _
    folder + "/in/" + name, "_blank", 0, Array(Setting("Hidden", True)))
  stem = folder + "/out/" + name
  If suffix = ".v0" Then
    document.storeToURL(stem + ".odt", Array(Setting("FilterName", "writer8")))
    document.storeToURL(stem + ".fodt", Array(Setting("FilterName", "OpenDocument Text Flat XML")))
  End If
  helper = createUnoService("com.sun.star.frame.DispatchHelper")
  helper.executeDispatch(document.CurrentController.Frame, command, "", 0, Array())
  document.storeToURL(stem + suffix, _
    Array(Setting("FilterName", "Text (encoded)"), Setting("FilterOptions", "UTF8,LF")))
  document.close(True)
End Sub

Sub Main
  On Error Resume Next
  folder = Environ("DRAFTS")
  For number = 0 To CInt(Environ("DRAFT_COUNT")) - 1
    name = Environ("DRAFT_" + CStr(number))
    Resolve(folder, name, ".uno:RejectAllTrackedChanges", ".v0")
    Resolve(folder, name, ".uno:AcceptAllTrackedChanges", ".final")
  Next
  StarDesktop.terminate()
End Sub
"""


def resolved(files, folder):
    """Gives each file's text with all changes rejected, and with all accepted, by its name.

    LibreOffice also saves each with its changes, as `out/NAME.odt` and `out/NAME.fodt`.
    """
    if not shutil.which("soffice"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("LibreOffice is not installed")
    for name in ("in", "out"):
        (folder / name).mkdir()
    for name, content in files.items():
        (folder / "in" / name).write_bytes(content)
    command = ["soffice", "--headless", f"-env:UserInstallation={(folder / 'profile').as_uri()}"]
    subprocess.run([*command, "--terminate_after_init"], check=True, timeout=300)
    module = folder / "profile" / "user" / "basic" / "Standard" / "Module1.xba"
    module.write_text(
        '<script:module xmlns:script="http://openoffice.org/2000/script" script:name="Module1" '
        f'script:language="StarBasic">{_MACRO}</script:module>'
    )
    names = {f"DRAFT_{number}": name for number, name in enumerate(files)}
    given = os.environ | names | {"DRAFTS": folder.as_uri(), "DRAFT_COUNT": str(len(files))}
    subprocess.run([*command, "macro:///Standard.Module1.Main"], env=given, check=True, timeout=900)
    return {
        name: tuple(_text(folder / "out" / f"{name}.{end}") for end in ("v0", "final"))
        for name in files
    }


def _text(path):
    return path.read_bytes().decode("utf-8-sig").removesuffix("\n")
