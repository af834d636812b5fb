import shlex
from types import SimpleNamespace

import pytest

from zc_core.command.main import main


@pytest.fixture
def zc(sma_boards, tmp_path, monkeypatch, capsys):
    """Run a command line beside short.s2p and long.s2p. PAIR stands for both, with lengths."""
    sma_boards.write(tmp_path)
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(shlex.split(line.replace("PAIR", "short.s2p long.s2p --lengths 50mm 80mm")))
        printed = capsys.readouterr()
        return SimpleNamespace(status=status, out=printed.out, err=printed.err)

    return run
