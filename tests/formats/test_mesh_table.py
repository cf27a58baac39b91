import pytest

from shanel.errors import InputError
from shanel.formats.mesh_table import read_mesh_table
from shanel.journal import Journal

ESTAT = "KEY_CODE,HTKSYORI,T000999001,T000999002\n,,人口総数,男\n53390005,0,50,20\n53390006,2,3,*\n"


def read(path, mesh_code=None, value=None):
    journal = Journal()
    mesh = read_mesh_table(path, journal, mesh_code=mesh_code, value=value, key="layers.x")
    return mesh, journal


@pytest.fixture
def write(tmp_path):
    def write(text):
        (tmp_path / "mesh.txt").write_text(text, encoding="cp932")
        return tmp_path / "mesh.txt"

    return write


def test_estat_gives_the_total_population(write):
    mesh, journal = read(write(ESTAT))
    assert (mesh.codes.tolist(), mesh.digits) == ([53390005, 53390006], 8)
    assert mesh.values.tolist() == [50, 3]
    assert not journal.warnings


@pytest.mark.parametrize("value", ["T000999002", "男"])
def test_suppressed_values_count_as_zero(write, value):
    mesh, journal = read(write(ESTAT), value=value)
    assert mesh.values.tolist() == [20, 0]
    assert "1 of 2" in journal.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "town,square,people\nA,533900051,7\n",
        "メッシュコード,人口\n5339-00-05-1,7\n合計,7\n",
        "mesh,people\n533900051.0,3\n５３３９０００５１,4\n",
        "T000999001,KEY_CODE\n人口総数,\n7,533900051\n",
    ],
)
def test_columns_are_found_without_keys(write, text):
    mesh, _ = read(write(text))
    assert (mesh.codes.tolist(), mesh.digits, mesh.values.tolist()) == ([533900051], 9, [7])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("mesh,a\n53390005,1\n53399905,1", "line 3.*not a JIS"),
        ("mesh,a\n5.33900E+10,1", "not a JIS"),
        ("mesh,a\n53390005,1\n53390006,1\n533900051,1", "line 4.*one mesh size"),
        ("mesh,a\n53390005,1\n,1", "line 3: the empty cell"),
        ("mesh,a\n53390005,-1", "line 2.*negative"),
        ("mesh,a,b\n53390005,1,2", r"layers\.x\.value"),
        ("mesh_a,mesh_b,c\n53390005,533900,2", r"layers\.x\.mesh_code"),
    ],
)
def test_faults(write, text, message):
    with pytest.raises(InputError, match=message):
        read(write(text))


@pytest.mark.parametrize(
    ("name", "headings", "total"),
    [
        ("tama/tblT001100S5339.zip", (), 30_215_026),
        ("../formats/estat/tblT000146S5339.zip", (), 26_588_294),
        ("tama/manufacturing_2010.csv", ("mesh_1km", "shipment"), 23_728_143_517),
    ],
)
def test_real_totals(cases, name, headings, total):
    mesh, journal = read(cases / name, *headings)
    assert (mesh.values.sum(), mesh.digits) == (total, 8)
    assert not journal.warnings
