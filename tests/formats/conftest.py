import warnings

import pytest

import reliab


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Reads text or bytes from a file whose name, by default, says nothing. Guesses stay in `origin`."""
    folder = tmp_path_factory.mktemp("files")

    def read(content, name="network", **options):
        path = folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with warnings.catch_warnings(action="ignore", category=reliab.GuessWarning):
            return reliab.read(path, **options)

    return read
