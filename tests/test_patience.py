"""The tests' own waits, on a clock that moves a second with each pause."""

from types import SimpleNamespace

import pytest

from tests import patience


@pytest.mark.parametrize(
    ("load", "compiling_until", "given_up_at"), [(0.5, 0, 10), (8, 0, 40), (0.5, 100, 110)]
)
def test_a_wait_stretches_with_load_and_compiling(load, compiling_until, given_up_at, monkeypatch):
    pauses = []
    monkeypatch.setattr(patience, "time", SimpleNamespace(monotonic=lambda: len(pauses)))
    monkeypatch.setattr(patience, "available_cores", lambda: 2)
    monkeypatch.setattr(patience, "is_compiling", lambda: len(pauses) <= compiling_until)
    monkeypatch.setattr("psutil.getloadavg", lambda: (load, 0, 0))
    with pytest.raises(AssertionError, match="did not happen"):
        patience.wait_for(lambda: False, 10, lambda: pauses.append(1))
    assert len(pauses) == given_up_at
