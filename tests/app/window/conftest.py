import pytest
from support.window import dipping_cube, qapp, user  # noqa: F401

from stratal.core.io.segy.write import write_segy


@pytest.fixture
def cube_file(tmp_path):
    write_segy(tmp_path / "cube.sgy", dipping_cube())
    return tmp_path / "cube.sgy"
