import pytest

from signals.errors import InputError
from signals.ground.model import LayeredModel
from signals.io.geopsy.models import read_model, write_model, write_models

COLUMNS = [[25.5, 0], [500, 2000], [200, 1000], [1900, 2500]]


def columns(model):
    return [column.tolist() for column in vars(model).values()]


@pytest.mark.parametrize(
    "text",
    [
        "2\n25.5 500 200 1900\n0 2000 1000 2500\n",
        "# Layered model 1: value=0.3\n2\n25.5 500 200 1900 50 25\n0 2000 1000 2500 100 50\n"
        "# Layered model 2: value=0.4\n1\n0 900 400 2000 50 25\n",
        "2\n# thickness vs vp density\n25.5 200 500 1900\n0 1000 2000 2500\n",
        "# Thickness (m), Vp (m/s), Vs (m/s), density (kg/m3)\n"
        "2\n25.5 500 200 1900\n0 2000 1000 2500",
        "top_m,thickness_m,vp_m_s,vs_m_s,density_kg_m3\n0,25.5,500,200,1900\n25.5,0,2000,1000,2500",
        "2;;;\n25,5;500;200;1900\n0;2000;1000;2500\n",
        "Vs (km/s),Vp (km/s),Density (g/cm³),Thickness (m)\n0.2,0.5,1.9,25.5\n1,2,2.5,0",
    ],
)
def test_ways_to_write_one_model(save, text):
    assert columns(read_model(save("m.txt", text))) == COLUMNS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3\n25 500 200 1900\n0 2000 1000 2500", "given as 3, but 2 follow"),
        ("1\n25 500 200 1900\n0 2000 1000 2500", "given as 1, but 2 follow"),
        ("2\n25 0.5 0.2 1.9\n0 2 1 2.5", "m/s"),
        ("2\n25 200 500 1900\n0 1000 2000 2500", "no solid"),
        ("2\n25 500 200\n0 2000 1000", "3 columns"),
        ("3\n25 500 200 1900\n5 600 1900\n0 2000 1000 2500", "line 3"),
    ],
)
def test_mistakes_are_caught(save, text, message):
    with pytest.raises(InputError, match=f"m.txt.*{message}"):
        read_model(save("m.txt", text))


def test_writing(tmp_path):
    write_model(LayeredModel(*COLUMNS), tmp_path / "m.txt")
    assert (
        tmp_path / "m.txt"
    ).read_text() == "# Layered model 0: value=0\n2\n25.5 500 200 1900\n0 2000 1000 2500\n"
    write_model(LayeredModel(0, 500, 200, 1900), tmp_path / "m.txt")
    assert columns(read_model(tmp_path / "m.txt")) == [[0], [500], [200], [1900]]


def test_writing_several(tmp_path):
    models = [LayeredModel(*COLUMNS), LayeredModel(0, 500, 200, 1900)]
    write_models(models, tmp_path / "m.txt", misfits=[0.5, 1e-5])
    assert (tmp_path / "m.txt").read_text().endswith("model 1: value=0.00001\n1\n0 500 200 1900\n")
    assert columns(read_model(tmp_path / "m.txt")) == COLUMNS
    with pytest.raises(InputError, match="one misfit for each"):
        write_models(models, tmp_path / "m.txt", misfits=[0.5])
