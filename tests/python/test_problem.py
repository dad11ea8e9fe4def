"""Meshes, grids, materials, signals and earthquakes, against what was put in."""

import math
import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import netcdf_file

import dgelastic as dg

SEEDS = Path(__file__).parent.parent / "fuzz" / "seeds"
needs_geo = pytest.mark.skipif(not os.environ.get("DGE_TEST_GEO"), reason="no geo add-on")


def test_a_box_tells_its_geometry(d):
    high = [4, 2, 1][:d]
    mesh = dg.Mesh.box([0] * d, high, [2, 1, 1][:d])
    assert (mesh.dimension, mesh.cell_count, mesh.node_count) == (d, 2, 3 * 2 ** (d - 1))
    assert_allclose(mesh.get_bounds(), [[0] * d, high], atol=1e-9)
    shape, centre, diameter = mesh.get_cell(1)
    assert shape == ("quadrilateral" if d == 2 else "hexahedron")
    assert_allclose(mesh.get_coordinates()[mesh.get_cell_nodes(1)].mean(axis=0), centre)
    assert diameter == pytest.approx(math.hypot(2, *high[1:]))
    assert_array_equal(mesh.locate([centre, centre + 9]), [1, -1])
    assert_allclose(mesh.find_top([centre[:-1]]), high[-1])
    assert_allclose(mesh.measure_depths([centre]), high[-1] / 2)
    nearest, distances, allowances = mesh.find_nearest([[7, *centre[1:]]])
    assert_allclose([*nearest[0], *distances], [4, *centre[1:], 3])
    assert 0 < allowances[0] < 0.1

    name, tag, faces = mesh.get_group("boundary", mesh.find_group("boundary", "xmax"))
    cells, _, normal = mesh.get_face(faces[0])
    assert (name, tag, list(cells), list(normal)) == ("xmax", 2, [1, -1], [1, 0, 0][:d])
    assert mesh.find_face(np.flatnonzero(mesh.get_coordinates()[:, 0] == 4)) == faces[0]


def test_meshes_come_from_arrays_and_from_each_other(tmp_path):
    nodes = [[0, 0], [1, 0], [1, 1], [0, 1], [2, 0]]
    mixed = dg.Mesh(nodes, [[0, 1, 2, 3], [1, 4, 2]], ["quadrilateral", "triangle"])
    assert (mixed.face_count, mixed.split().cell_count, mixed.refine(2).cell_count) == (6, 7, 32)
    halves = dg.Mesh(nodes, np.array([[0, 1, 2], [0, 2, 3]], np.uint8), "triangle")
    assert halves.adapt([1, 0]).cell_count == 4
    assert_allclose(halves.transform(lambda x: x * [3, 1]).get_bounds()[1], [3, 1])

    halves.add_group("region", [1], "Übergang", tag=7)
    halves.write(tmp_path / "é.vtu")
    name, tag, members = dg.Mesh.read(tmp_path / "é.vtu").get_group("region", 0)
    assert (name, tag, list(members)) == ("Übergang", 7, [1])

    faces = [0, 1, 2, 0, 1, 3, 0, 2, 3, 1, 2, 3]
    solid = dg.Mesh.polyhedra(np.vstack([np.zeros(3), np.eye(3)]), [0, 4], [0, 3, 6, 9, 12], faces)
    assert solid.face_count == 4
    square = dg.Mesh.box([0, 0], [1, 1], [4, 4])
    assert square.face_count - square.tie("x y").face_count == 8


def test_a_ground_follows_a_grid(d):
    axes = dict(zip("xy", [[0, 100]] * (d - 1)))
    terrain = dg.Grid(axes, z=np.transpose(np.broadcast_to([0, 10], [2] * (d - 1))))
    ground = dg.Ground([0] * (d - 1), [100] * (d - 1), -50, material=dg.Material(rho=1, vp=2, vs=1))
    ground.set_surface(5, terrain.evaluate_surface)
    del terrain
    place = [[50] * (d - 1)]
    assert_allclose(ground.evaluate_surface(place), 10)
    assert_allclose(ground.create_mesh(frequency=0.01).find_top(place), 10)


def test_a_grid_makes_a_material():
    x, y = np.array([0.0, 1, 3]), np.array([0.0, 2])
    grid = dg.Grid({"x": x, "y": y}, rho=2, vp=9, vs=np.asfortranarray(1 + x[:, None] + y / 4))
    assert grid.shape == (3, 2) and grid.has_axis("y") is True
    assert grid.evaluate([[2, 1]])["vs"] == pytest.approx([3.25])
    assert_allclose(dg.Material.grid(grid).evaluate("rho mu", [[2, 1]]), [[2, 2 * 3.25**2]])
    with pytest.raises(dg.InputError, match=r"shape \(3, 2\), not \(2, 3\)"):
        grid.add_variable("q", np.ones((2, 3)))
    with pytest.raises(dg.UnsupportedError, match="read from a file"):
        dg.Grid.read(SEEDS / "esri" / "corner.asc", 2).add_variable("q", [1])


def test_a_material_takes_numbers_and_functions(d):
    points = np.full((5, d), 0.5) * np.arange(5)[:, None]
    uniform = dg.Material(rho=2, lambda_=4, mu=2, zeta=0.1, qp=50, qs=30)
    assert_allclose(uniform.evaluate("vp zeta qs", points), [[2, 0.1, 30]] * 5)
    graded = dg.Material(vs=lambda x: 1 + x[:, -1], rho=2, vp=9, dimension=d)
    assert_allclose(graded.evaluate(["mu"], points)[:, 0], 2 * (1 + points[:, -1]) ** 2)
    stiffness = np.diag(np.arange(3.0, 3 * d))
    layered = dg.Material.anisotropic(1, d, stiffness)
    assert_allclose(layered.evaluate("rho stiffness", points)[4], [1, *stiffness.ravel()])

    with pytest.raises(dg.InputError, match=r"not \(rho vp mu\)"):
        dg.Material(rho=1, vp=2, mu=1)
    with pytest.raises(dg.InputError, match="in the order rho, vp, vs"):
        uniform.evaluate("vs vp", points)
    with pytest.raises(dg.InputError, match=f"for {d}D"):
        graded.evaluate("vs", np.ones((1, 5 - d)))


def test_signals():
    assert dg.Signal.ricker(2, 1).create_delayed(0.5).evaluate(1.5) == 1
    assert dg.Signal.table([0, 1, 2], np.arange(6)[::2]).evaluate(1.5) == 3
    assert dg.Signal.function(math.cos).evaluate(1) == math.cos(1)
    assert dg.Signal.accelerogram([0, 1], [2, 2]).evaluate(1) == pytest.approx(1)


def test_earthquakes_and_stations():
    mesh = dg.Mesh.box([-5e3, -5e3, -5e3], [5e3, 5e3, 0], [1, 1, 1])
    model = dg.Model(mesh, material=dg.Material(rho=2700, vp=6000, vs=3400))
    quake = dg.Earthquake([[10, 20, 30]], [[0, 0, 0, 0, 0, 1e15]], [1], 0.5, [0, 3], [0, 1, 1])
    assert_allclose(quake.find_hypocentre(mesh), [10, 20, -30])
    assert_allclose(quake.get_span(), [1, 2.5])
    assert dg.magnitude_of_moment(model.add_earthquake(quake)) == pytest.approx(5.9 / 1.5)

    stations = dg.Stations.read_specfem(SEEDS / "stations" / "counted")
    assert stations.get_entry(1) == ("YY", "17", 3)
    assert_allclose(stations.find_points(mesh)[:2], [[-700, 2000, 0], [30.25, 40.5, -25]])


def test_a_projection_from_functions():
    projection = dg.Projection(lambda degrees: degrees * 1e5, lambda places: places / 1e5)
    assert_allclose(projection.find_places([[1, 2], [3, 4], [5, 6]])[2], [5e5, 6e5])
    assert_allclose(projection.find_degrees([[1e5, 2e5]]), [[1, 2]])


@needs_geo
def test_the_add_on_loads_by_itself(tmp_path):
    with dg.Context():
        assert dg.Projection.crs("EPSG:32611").find_places([[-117, 0]])[0, 0] == pytest.approx(5e5)
    with netcdf_file(tmp_path / "profile.nc", "w") as file:
        file.createDimension("x", 2)
        for name, values, units in ("x", [0, 1], "km"), ("vs", [2, 4], "km/s"):
            file.createVariable(name, "d", ["x"])[:] = values
            file.variables[name].units = units
    with dg.Context():
        assert dg.Grid.read(tmp_path / "profile.nc", 2).evaluate([[500, 0]])["vs"] == [3000]
