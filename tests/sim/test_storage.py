import errno

import pytest

from sim import InputError
from sim.storage import atomic_write, prepare_folder, temporary_folder, write_bytes


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "curves.csv"
    path.write_bytes(b"old")
    with pytest.raises(InputError, match="Free some space"), atomic_write(path) as file:
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]


def test_writing_goes_through_a_link(tmp_path):
    (tmp_path / "link").symlink_to(tmp_path / "target")
    write_bytes(tmp_path / "link", b"new")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "target").read_bytes() == b"new"


def test_a_file_in_the_way_of_a_folder(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="a file stands where a folder is needed"):
        prepare_folder(tmp_path / "taken" / "out")


def test_a_folder_without_permission(tmp_path, denied_as_on_windows):
    with pytest.raises(InputError, match=r"Permission denied. Choose a folder that you may write"):
        prepare_folder(tmp_path)


def test_a_file_without_permission_is_not_replaced(tmp_path, request):
    (path := tmp_path / "curves.csv").write_bytes(b"old")
    request.getfixturevalue("denied_as_on_windows")
    with pytest.raises(InputError, match="read-only"):
        write_bytes(path, b"new")
    assert path.read_bytes() == b"old"


def test_a_temporary_folder_goes_with_its_files():
    with temporary_folder() as folder:
        (folder / "movie.mp4").touch()
    assert not folder.exists()


def test_no_permission_for_temporary_files(denied_as_on_windows):
    with pytest.raises(InputError, match="Set TMPDIR"), temporary_folder():
        pass
