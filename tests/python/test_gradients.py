"""Each kind of derivative against central differences."""

import numpy as np
import pytest

import dgelastic as dg


def differentiate(mesh, material, tensor=None):
    """The misfit and its gradient. `material` is one, or a row for each cell."""
    d, model = mesh.dimension, dg.Model(mesh)
    if isinstance(material, dg.Material):
        model.set_material(material)
    else:
        model.set_cell_properties("rho vp vs", material)
    model.set_absorbing()
    tensor = np.ones(3 * d - 3) if tensor is None else tensor
    model.add_moment([0.3] * d, tensor, dg.Signal.ricker(frequency=0.3, delay=5))
    run = dg.Integrator(dg.Form(dg.Space(mesh), model), "leapfrog", step_length=0.01, end_time=10)
    trace, gradient = run.record([[0.9] * d, [0.6] * d], interval=0.1), dg.Gradient(run, memory=1e7)
    run.advance(10)
    with pytest.raises(dg.InputError, match="shape"):
        gradient.set_adjoint_source(trace, trace.values[1:])
    gradient.set_adjoint_source(trace, trace.values)
    return np.sum(trace.values**2) / 2, gradient


def check(problem, at, derivatives):
    direction = np.random.default_rng(1).random(np.shape(at))
    above, below = (problem(at + change * direction)[0] for change in (1e-5, -1e-5))
    assert derivatives.shape == direction.shape
    assert np.vdot(derivatives, direction) == pytest.approx((above - below) / 2e-5, rel=1e-6)


@pytest.fixture
def mesh(d):
    return dg.Mesh.box([0] * d, [1] * d, [2] + [1] * (d - 1))


def test_by_region_by_cell_and_by_source(mesh):
    def uniform(row):
        return differentiate(mesh, dg.Material.speeds(*row))

    row, rock = np.array([1.0, 2, 1]), dg.Material(rho=1, vp=2, vs=1)
    gradient = uniform(row)[1]
    check(uniform, row, gradient.find_region())
    check(lambda rows: differentiate(mesh, rows), np.array([row, row]), gradient.find_cells())
    tensor = gradient.find_source()[1]
    check(lambda moment: differentiate(mesh, rock, moment), np.ones(3 * mesh.dimension - 3), tensor)


def test_on_a_grid(mesh):
    def graded(vs):
        grid = dg.Grid({"x": [0, 0.4, 1], "y": [0, 1]}, dimension=d, rho=1, vp=2, vs=vs)
        return *differentiate(mesh, dg.Material.grid(grid)), grid

    d, vs = mesh.dimension, np.array([[1, 1.1], [0.9, 1], [1.2, 1]])
    _, gradient, grid = graded(vs)
    check(graded, vs, gradient.find_grid(grid, "vs"))
