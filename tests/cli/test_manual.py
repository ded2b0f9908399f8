"""The sessions in docs/command-line.md, run by a shell. In their output, ... matches anything."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.skipif(shutil.which("sh") is None, reason="needs a POSIX shell")
def test_the_sessions_print_what_the_page_shows(tmp_path):
    page = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
    sessions = "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL))
    steps = [step.partition("\n") for step in re.split(r"^\$ ", sessions, flags=re.MULTILINE)[1:]]
    assert len(steps) >= 10
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    alias = f'exactlp() {{ {shlex.quote(sys.executable)} -m exactlp "$@"; }}; '
    for command, _, shown in steps:
        printed = subprocess.check_output(
            ["sh", "-c", alias + command],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(ROOT)},
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed
