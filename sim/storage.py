"""Reading users' text and writing files atomically, with errors that name the remedy."""

import codecs
import errno
import os
import re
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from sim.errors import InputError

# UTF-32's little-endian mark starts with UTF-16's, so it has to come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


_MOST_LINKS = 8


def read_bytes(path: Path, most_bytes: int) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > most_bytes
            data = b"" if too_large else file.read(most_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. Choose a file that you may read."
        ) from None
    except ValueError:  # such as a NUL in the name
        raise InputError(f"{str(path)!r} cannot be the name of a file.") from None
    if too_large or len(data) > most_bytes:
        raise InputError(
            f"{path} is larger than the limit of {most_bytes / 1e6:g} MB. "
            "Check that it is the right file."
        )
    return data


def read_text(path: Path, most_bytes: int) -> str:
    """The text of a file in any Unicode encoding, with its line ends made uniform."""
    data = read_bytes(path, most_bytes)
    encoding = unicode_encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if b"\0" in data:
            raise _not_text(path) from None
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path} is not Unicode text: line {line} has the byte 0x{data[error.start]:02X}. "
            "Save it with the encoding UTF-8."
        ) from None
    if "\0" in text:
        raise _not_text(path)
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _not_text(path: Path) -> InputError:
    return InputError(f"{path} is not a text file. Check that it is the right file.")


def unicode_encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, mostly-Latin UTF-16 shows by a zero in every other byte.
    data = data[:100_000]
    if data[1::2].count(0) > len(data) / 4:
        return "utf-16-le"
    if data[::2].count(0) > len(data) / 4:
        return "utf-16-be"
    return "utf-8"


def descriptor_of(path: Path) -> int | None:
    """The number of the open stream that a path such as /dev/stdout or /dev/fd/63 stands for."""
    with suppress(OSError, ValueError):
        for _ in range(_MOST_LINKS):
            folder = os.path.realpath(path.parent)
            if folder in ("/dev/fd", f"/proc/{os.getpid()}/fd"):
                return int(path.name)
            path = Path(folder, path.readlink())
    return None


def is_stream(path: Path) -> bool:
    """Whether a path leads to a terminal, a pipe or a redirection, which cannot be replaced."""
    with suppress(OSError):
        return descriptor_of(path) is not None or path.is_fifo() or path.is_char_device()
    return False


def atomic_write(path: Path) -> AbstractContextManager[BinaryIO]:
    """Open a file that replaces `path` only once it is complete; or else a stream as it is."""
    return _stream(path) if is_stream(path) else _replacement(path)


@contextmanager
def _stream(path: Path) -> Iterator[BinaryIO]:
    sys.stdout.flush()  # it may be the same stream
    try:
        if (descriptor := descriptor_of(path)) is not None:
            descriptor = os.dup(descriptor)  # opened anew, it would not go on where it is
        else:  # waiting for a pipe's reader could take for ever
            descriptor = os.open(path, os.O_WRONLY | getattr(os, "O_NONBLOCK", 0))
            with suppress(OSError, AttributeError):  # as on Windows
                os.set_blocking(descriptor, True)
        with os.fdopen(descriptor, "wb") as file:
            yield file
    except BrokenPipeError:  # the reader has had enough, as `head` does
        raise
    except OSError as error:
        raise _cannot_write(path, error) from None


@contextmanager
def _replacement(path: Path) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))  # write through a link, not over it
    partial = _unused_name(target.parent)
    try:
        exists = target.exists()
        if exists and not target.is_file():
            raise InputError(f"Cannot write {path}: it is not an ordinary file. Use another name.")
        if exists and not _may_write(target):
            raise InputError(
                f"Cannot write {path}: it is read-only, or open in another program. "
                "Use another name."
            )
        with partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if exists:
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise _cannot_write(path, error) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def _unused_name(folder: Path) -> Path:
    """On Windows, `tempfile` would try name after name without end where access is denied."""
    return folder / f".outbreaklab-{secrets.token_hex(6)}.part"


def _may_write(file: Path) -> bool:
    """By trying: `os.access` knows nothing of Windows's access lists."""
    try:
        os.close(os.open(file, os.O_WRONLY))
    except PermissionError:
        return False
    return True


def write_bytes(path: Path, data: bytes) -> None:
    with atomic_write(path) as file:
        file.write(data)


def append_bytes(path: Path, data: bytes) -> None:
    """For a journal, whose reader skips a torn line."""
    try:
        with path.open("ab") as file:
            file.write(data)
    except OSError as error:
        raise _cannot_write(path, error) from None


def file_stem(name: str) -> str:
    """A name that a user typed, made safe for a file."""
    return re.sub(r"\W+", "-", name.lower())[:60].strip("-") or "untitled"


def prepare_folder(folder: Path) -> None:
    """Make a folder and prove it writable, so that no long run ends with nowhere to go."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (probe := _unused_name(folder)).open("xb").close()
    except OSError as error:
        raise _cannot_write(folder, error) from None
    with suppress(OSError):
        probe.unlink()


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """A private folder among the system's temporary files, which goes with all that is in it."""
    folder = _unused_name(Path(tempfile.gettempdir()))
    try:
        folder.mkdir(mode=0o700)
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder.parent}: {error.strerror}. "
            "Set TMPDIR to a folder that you may write to."
        ) from None
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _cannot_write(path: Path, error: OSError) -> InputError:
    cause, remedy = error.strerror or str(error), "Choose a folder that you may write to."
    if error.errno == errno.ENOSPC:
        remedy = "Free some space or choose another disk."
    elif error.errno == errno.ENXIO:
        cause, remedy = "nothing reads from it", "Start the reader first."
    elif error.errno in (errno.EEXIST, errno.ENOTDIR):
        cause, remedy = "a file stands where a folder is needed", "Choose another folder."
    return InputError(f"Cannot write to {path}: {cause}. {remedy}")
