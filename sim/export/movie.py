"""Frames as an MP4 or GIF file, encoded by ffmpeg."""

import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

from sim.errors import InputError
from sim.storage import atomic_write, temporary_folder

FRAMES_PER_SECOND = {".mp4": 30, ".gif": 10}
_ENCODING = {
    # Players need even sides, and the index at the front.
    # Without a tag, each player would guess how the colours were encoded.
    ".mp4": "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709:out_range=tv,"
    "format=yuv420p,setparams=colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1 "
    "-c:v libx264 -preset veryfast -crf 20 -movflags +faststart",
    ".gif": "-vf split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=none",
}
# The palette is chosen from all the frames, so they have to fit in memory at once.
_MOST_GIF_PIXELS = 400_000_000


def frame_count(path: Path, size: tuple[int, int], seconds: float) -> int:
    """Raises an InputError if no such movie can be made."""
    kind = path.suffix.lower()
    if kind not in _ENCODING:
        raise InputError(f"Cannot write a movie to {path}. End its name in .mp4 or .gif.")
    frames = max(round(seconds * FRAMES_PER_SECOND[kind]), 2)
    if kind == ".gif" and frames * size[0] * size[1] > _MOST_GIF_PIXELS:
        raise InputError("That is too much for a GIF. Make it smaller or shorter, or use MP4.")
    return frames


def write_movie(frames: Iterable[bytes], size: tuple[int, int], path: Path) -> None:
    """Each frame is rows of RGBA pixels."""
    from imageio_ffmpeg import get_ffmpeg_exe  # imported late: seldom needed

    kind = path.suffix.lower()
    source = f"-f rawvideo -pix_fmt rgba -s {size[0]}x{size[1]} -r {FRAMES_PER_SECOND[kind]} -i -"
    with atomic_write(path) as file, temporary_folder() as folder:
        made, log = Path(folder, f"movie{kind}"), Path(folder, "log")
        command = [get_ffmpeg_exe(), *f"-v error {source} {_ENCODING[kind]}".split(), str(made)]
        no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)
        with log.open("wb") as errors:
            encoder = subprocess.Popen(
                command, 0, stdin=subprocess.PIPE, stderr=errors, creationflags=no_console
            )
        with encoder:
            assert encoder.stdin is not None
            try:
                for frame in frames:
                    try:
                        encoder.stdin.write(frame)
                    except OSError:  # EPIPE, or EINVAL on Windows; its own message says more
                        break
            except BaseException:
                encoder.kill()
                raise
        if encoder.returncode:
            raise InputError(
                f"The movie could not be encoded: {log.read_text(errors='replace')[-300:]}"
            )
        with made.open("rb") as movie:
            shutil.copyfileobj(movie, file)
