"""A large file's text is needed again only for a project or a report, so it waits in half the memory."""

import zlib

from zc_core.project import InputFile

# Below this, the saving is small beside what the server needs anyway.
LEAST_BYTES = 5_000_000


class PackedFile(InputFile):
    packed: bytes

    def __init__(self, file: InputFile) -> None:
        # Columns of digits hardly repeat, so the search for repeats would only take time.
        packer = zlib.compressobj(1, strategy=zlib.Z_HUFFMAN_ONLY)
        vars(self).update(name=file.name, packed=packer.compress(file.content) + packer.flush())

    @property
    def content(self) -> bytes:
        return zlib.decompress(self.packed)


def packed(file: InputFile) -> InputFile:
    return PackedFile(file) if len(file.content) >= LEAST_BYTES else file


def stored_bytes(file: InputFile) -> int:
    return len(file.packed if isinstance(file, PackedFile) else file.content)
