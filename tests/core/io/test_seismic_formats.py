from pathlib import Path

import numpy as np
import pytest
from support.zgy_files import write_zgy

from stratal.core import StratalError, Volume, open_survey, write_segy
from stratal.core.io.formats import FORMATS, has_seismic_name, seismic_patterns
from stratal.core.runs.convert import convert_survey

PDF = b"%PDF".ljust(3224) + b"\0\5" + bytes(9000)  # by chance with a SEG-Y format code
CUBE = np.arange(1, 241, dtype=np.float32).reshape(3, 4, 20)


def test_each_format_is_known_by_its_content_whatever_its_name(tmp_path):
    write_segy(tmp_path / "a.zgy", Volume.from_array(CUBE))
    write_zgy(tmp_path / "b.npy", CUBE)
    with (tmp_path / "c.sgy").open("wb") as file:
        np.save(file, CUBE)
    convert_survey(open_survey(tmp_path / "a.zgy"), tmp_path / "d.zarr")
    (tmp_path / "d.zarr").rename(tmp_path / "d.su")
    surveys = [open_survey(tmp_path / name) for name in ("d.su", "c.sgy", "b.npy", "a.zgy")]
    assert tuple(survey.format for survey in surveys) == FORMATS
    assert all(np.array_equal(survey.read().data, CUBE) for survey in surveys)


@pytest.mark.parametrize("content", [b"x,y,z\n", b"x,y,z\n" * 9000, PDF, None])
def test_what_no_reader_recognises_is_refused_with_the_list_of_formats(tmp_path, content):
    path = tmp_path / "survey.sgy"
    path.write_bytes(content) if content else path.mkdir()
    with pytest.raises(StratalError, match=r"survey\.sgy .* SEG-Y/SU, ZGY, NumPy or Zarr"):
        open_survey(path)


def test_names_of_seismic_files():
    assert {"*.sgy", "*.SGY", "*.zgy", "*.npy", "zarr.json"} <= set(seismic_patterns().split())
    names = "a.Segy", "b.zgy", "top.csv", "sgy", "."
    assert [has_seismic_name(Path(name)) for name in names] == [True, True, False, False, False]
