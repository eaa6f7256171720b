import pytest

from support import clean, eegmat_rows


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory):
    """A real participant, each of whose conditions is one clean segment."""
    changes = {"ica": {"algorithm": None}, "artifacts": {"remove": []}}
    folder = tmp_path_factory.mktemp("unbroken")
    cleaned = clean(folder, eegmat_rows(2), bad_stretches={"action": "keep"}, **changes)
    assert len(cleaned.eeg.stretches) == 2
    return cleaned
