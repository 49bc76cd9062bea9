"""The whole text of a file, for the formats that are not read line by line."""

import re
from collections.abc import Iterable

from .._model import bounds
from .._runtime.errors import InputError
from .._runtime.limits import Limits


class Document:
    def __init__(self, name: str, pieces: Iterable[bytes], limits: Limits) -> None:
        self.name = name
        self.limits = limits
        self.warnings: list[str] = []
        data = bytearray()
        for piece in pieces:
            limits.check()
            data += piece
            if len(data) > bounds.TEXT_BYTES:
                raise self.error(f"the text is past the limit of {bounds.TEXT_BYTES} bytes", 1)
        self.text = _decoded(data).lstrip("\ufeff").rstrip("\x1a")  # DOS marks the end so
        self.is_xml = self.text.lstrip().startswith("<")

    def error(self, message: str, line: int) -> InputError:
        return InputError(f"{self.name}:{line}: {message}")

    def warn(self, message: str, line: int) -> None:
        self.warnings.append(str(self.error(message, line)))


def _decoded(data: bytearray) -> str:
    """What is valid as UTF-8 is that, as a file keeps its declaration when it is converted."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*.([\w-]+)", data)
    try:
        return data.decode(declared[1].decode() if declared else "cp1252")
    except (LookupError, UnicodeError):
        return data.decode("latin-1")


def shown(name: str) -> str:
    """A name as a message has it."""
    return repr(name[:80]) + ("..." if len(name) > 80 else "")
