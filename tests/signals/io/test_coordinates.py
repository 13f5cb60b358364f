import numpy as np
import pytest
from numpy.testing import assert_allclose
from obspy.core.inventory import Inventory, Network, Station

from signals.errors import InputError
from signals.io.coordinates import layout_from_headers, read_layout, write_layout
from signals.layout import Layout


def metres_per_degree(latitude_deg):
    """East and north, from the radii of curvature of the WGS84 ellipsoid."""
    radius_m, eccentricity2 = 6378137.0, 0.00669438
    root = np.sqrt(1 - eccentricity2 * np.sin(np.radians(latitude_deg)) ** 2)
    east = radius_m / root * np.cos(np.radians(latitude_deg))
    return np.radians([east, radius_m * (1 - eccentricity2) / root**3])


@pytest.mark.parametrize(
    "text",
    [
        "A 0 0\nB 30 40\nC -10 0",
        "# my array\nA 0 0 5\nB 30 40\nC -10 0 5.5",
        "North;Station;East\n0;A;0\n40,0;B;30,0\n0;C;-10",
        "# name y x z\nA 0 0 1\nB 40 30 1\nC 0 -10 1",
        "Station name  Northing  Easting\nA 0 0\nB 40 30\nC 0 -10",
        "no,name,X (north),Y (east)\n1,A,0,0\n2,B,40,30\n3,C,0,-10",
        "name,x_km,y_km\nA,0,0\nB,0.03,0.04\nC,-0.01,0",
        "name,x,y\n,km,km\nA,0,0\nB,0.03,0.04\nC,-0.01,0",
        "name,azimuth,distance\nA,0,0\nB,36.8698976,50\nC,270,10",
        "観測点,距離,方位\nA,0,0\nB,50,36.8698976\nC,10,270",
    ],
)
def test_ways_to_write_one_layout(save, text):
    layout = read_layout(save("c.txt", text, encoding="cp932"))
    assert layout.stations == ("A", "B", "C")
    assert_allclose([layout.east_m, layout.north_m], [[0, 30, -10], [0, 40, 0]], atol=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "name lon lat\nA 174.5 -41.25\nB 174.501 -41.249",
        "name lat lon\nA -41.25 179.9995\nB -41.249 -179.9995",
        "name,latitude,longitude\nA,41°15'00\"S,174°30'E\nB,41°14'56.4\"S,174°30'3.6\"E",
    ],
)
def test_degrees(save, text):
    layout = read_layout(save("c.txt", text))
    offset_m = np.diff([layout.east_m, layout.north_m])[:, 0]
    assert_allclose(offset_m, metres_per_degree(-41.25) / 1000, atol=0.01)


def test_station_xml(tmp_path):
    stations = [Station("A", 35.7, 139.76, 20), Station("B", 35.701, 139.76, 20)]
    Inventory([Network("JP", stations)]).write(str(tmp_path / "s.xml"), "STATIONXML")
    layout = read_layout(tmp_path / "s.xml").select(["A", "B"])
    assert_allclose(layout.distance_m, metres_per_degree(35.7)[1] / 1000, atol=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A 174.5 -41.25\nB 174.501 -41.249", "degrees"),
        ("name lat lon\nA 0 0\nB 30 40", "metres"),
        ("name lat lon\nA 174.5 -41.25\nB 174.501 -41.249", "swapped"),
        ("name lat ns lon ew\nA 41.25 S 174.5 E\nB 41.251 S 174.5 E", "hemispheres"),
        ("A 0 0\nA 3 4", "stands twice"),
        ("0.5 0 1\n3.5 4 1", "names no stations"),
        ("A,0,0,0,0\nB,3,5,4,5", "do not say where"),
        ("name,p,q\nA,0,0\nB,3,4", "do not say where"),
        ("station name north east\nA 0 0\nB 3 4", "header has 4 names"),
        ("<FDSNStationXML><Net", "damaged"),
    ],
)
def test_mistakes_are_caught(save, text, message):
    with pytest.raises(InputError, match=f"c.txt.*{message}"):
        read_layout(save("c.txt", text))


@pytest.mark.parametrize("name", ["c.txt", "c.csv"])
@pytest.mark.parametrize(
    "stations", [("01", "2", "3"), ("North gate", "本郷", "a,b"), ("x", "N", "E")]
)
def test_round_trip(tmp_path, name, stations):
    layout = Layout(stations, [0, 1 / 3, -1e-9], [5.4e6, 12.345, 7])
    write_layout(layout, tmp_path / name)
    back = read_layout(tmp_path / name)
    assert back.stations == stations
    assert_allclose([back.east_m, back.north_m], [layout.east_m, layout.north_m], rtol=0)


def test_sac_headers_in_degrees(save, trace, tmp_path):
    save("a.sac", trace("A", sac={"stla": 10.0, "stlo": 20.0}))
    save("b.sac", trace("B", sac={"stla": 10.0, "stlo": 20.001}))
    assert_allclose(layout_from_headers(tmp_path).distance_m, metres_per_degree(10)[0] / 1e3, 0.002)
    assert layout_from_headers(save("c.sac", trace("C"))) is None
    assert layout_from_headers(save("d.csv", "1\n2\n3")) is None


def test_sac_headers_in_metres(data):
    layout = layout_from_headers(data / "sesame-m21" / "*.1.sac")
    listed = np.loadtxt(data / "sesame-m21" / "coordinates.txt", usecols=(1, 2))
    assert_allclose(np.column_stack([layout.east_m, layout.north_m]), listed)
