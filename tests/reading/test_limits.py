"""Oversized, binary and pickled content is refused within a cap on memory and time."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

from zc_core.reading import MAX_FILE_BYTES, MAX_POINTS

CAP_SECONDS = 60
READER = """
import sys
from zc_core.notices import InputError
from zc_core.reading import read_source
try:
    import resource
    resource.setrlimit(resource.RLIMIT_DATA, (600_000_000, 600_000_000))
except (ImportError, ValueError):
    pass
for path in sys.argv[1:]:
    try:
        read_source(path)
        print("accepted")
    except InputError as error:
        print(ascii(str(error)))
"""


class MakesFolder:
    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


def test_quick_refusals(tmp_path):
    trap = MakesFolder(tmp_path / "unpickled")
    cases = [
        (pickle.dumps(trap), "pickle"),
        (pickle.dumps(trap, protocol=0), "not a Touchstone file"),
        (bytes(range(256)) * 1000, "binary"),
        (b"PK\x03\x04" + bytes(100), "workbook"),
        (b"#\n" + b"1 0 0 1 0 1 0 0 0\n" * (MAX_POINTS + 1), "500,000 points"),
        (b"[Version] 2.0\n[Number of Frequencies] 99999999999\n", "500,000 points"),
        (b"[Version] 2.0\n[Number of Ports] 99999\n", "99999 ports"),
        (b"1 " * 10_000_000, "too long"),
        (b"#\n" * 5_000_000, "limit"),
        (b"\n" * 20_000_000, "no data"),
        (b"", "100 MB"),
    ]
    paths = [tmp_path / f"{index}.s2p" for index in range(len(cases))]
    for path, (content, _) in zip(paths, cases, strict=True):
        path.write_bytes(content)
    os.truncate(paths[-1], MAX_FILE_BYTES + 1)
    causes = [cause for _, cause in cases]
    if hasattr(os, "mkfifo"):
        paths.append(tmp_path / "pipe.s2p")
        causes.append("pipe")
        os.mkfifo(paths[-1])
    done = subprocess.run(
        [sys.executable, "-c", READER, *paths],
        capture_output=True,
        text=True,
        timeout=CAP_SECONDS,
        cwd=Path(__file__).parents[2],
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert done.returncode == 0, done.stderr
    for path, cause, message in zip(paths, causes, done.stdout.splitlines(), strict=True):
        assert cause in message.partition(path.name)[2]
        path.unlink()
    assert not Path(trap.path).exists()
