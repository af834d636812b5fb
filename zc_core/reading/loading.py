"""From a path to bytes."""

import os
import stat
from pathlib import Path

from zc_core.common.notices import InputError
from zc_core.reading.limits import MAX_FILE_BYTES, check_size
from zc_core.reading.wording import printable


def load_bytes(path: str | os.PathLike[str]) -> bytes:
    """The content of an ordinary file, whose size is checked before it is read."""
    file = Path(path)
    name = printable(str(file))
    try:
        status = file.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise InputError(f"{name} is {kind}. Give the path of a file of S-parameters.")
        check_size(name, status.st_size)
        with file.open("rb") as stream:
            content = stream.read(status.st_size + 1)
            if len(content) > status.st_size:  # still being written
                content += stream.read(MAX_FILE_BYTES + 1 - len(content))
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{name} does not exist. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "not a valid path"
        raise InputError(f"{name} cannot be opened ({cause}). Check the path and its permissions.") from None
    check_size(name, len(content))
    return content
