"""Solves and runs, against closed forms."""

import math

import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dgelastic as dg


def column(block, d):
    """Fixed at x = 0 and between rollers, it is a rod with the modulus 4 and the speed 2."""
    model = block(d)
    model.set_fixed("xmin")
    for axis in "yz"[: d - 1]:
        model.set_fixed(f"{axis}min", axis)
        model.set_fixed(f"{axis}max", components=[axis])
    return model


def along_x(values, d):
    return np.outer(values, np.eye(d)[0])


def test_a_static_rod(block, d):
    model = column(block, d)
    model.set_traction(2, dg.Forcing.shape(lambda x, normals: 8 * normals))
    form = dg.Form(dg.Space(model.mesh, degree=2), model)
    u = dg.Solver(form, linear_solver="direct").solve_static()

    points = np.random.default_rng(1).random((7, d))
    assert_allclose(u.sample(points), along_x(2 * points[:, 0], d), atol=1e-12)
    assert_allclose(
        u.sample(points, "stress", model),
        [[8, 4, 0] if d == 2 else [8, 4, 4, 0, 0, 0]] * 7,
        atol=1e-11,
    )

    def exact(x, t):
        return along_x(2 * x[:, 0], d)

    gradient = np.diag(2 * np.eye(d)[0])
    assert u.measure_error(exact) < 1e-12
    assert form.measure_error(u, exact=exact, exact_gradient=lambda x, t: gradient) < 1e-11
    assert form.measure_error(u) == pytest.approx(4)

    stiffness = form.export("stiffness").to_scipy()
    assert_allclose(stiffness @ u.coefficients, form.apply("stiffness", u.coefficients), atol=1e-12)
    fixed, values = form.evaluate_fixed()
    free = np.setdiff1d(np.arange(form.size), fixed)
    assert_array_equal(u.coefficients[fixed], values)
    assert_allclose((stiffness @ u.coefficients)[free], form.evaluate_load()[free], atol=1e-11)


def test_modes_and_a_harmonic_solve(block):
    model = column(block, 2)
    model.set_traction("xmax", dg.Forcing.constant([4, 0]))
    solver = dg.Solver(dg.Form(dg.Space(model.mesh, degree=6), model))
    assert solver.find_modes(2)[0] == pytest.approx(math.pi)
    assert abs(solver.get_mode(0).sample([[1, 0.5]])[0, 0]) == pytest.approx(math.sqrt(2))
    solver.solve_harmonic(omega=2)
    assert solver.get_harmonic("real").sample([[1, 0.5]])[0, 0] == pytest.approx(math.tan(1))


def test_a_free_body_falls(block, start, d, tmp_path):
    model = block(d, cells=1)
    model.add_body_force(dg.Forcing.function(lambda x, t: -2 * np.eye(d)[-1]))
    run = start(model, end_time=1, step_length=0.05)
    points = [[0.5] * d, [0.25] * d, [1] * d, [0] * d]
    trace = run.record(points, interval=0.25)
    peaks = dg.Recorder.peaks(run, trace.probe)
    spectra = dg.Recorder.spectra(run, trace.probe, periods=[0.5, 0.6, 0.7, 0.8, 1], damping=0)
    checkpoint = dg.Checkpoint(run, notes=[1.5, 2.5])
    run.advance(0.5)
    checkpoint.write(tmp_path / "half")
    run.advance(1)

    assert (run.time, run.step_count, run.scheme) == (1, 20, "leapfrog")
    assert_allclose(trace.times, [0, 0.25, 0.5, 0.75, 1])
    assert trace.values.shape == (5, 4, d)
    assert_allclose(trace.values[:, 3, -1], -trace.times**2, atol=1e-12)
    assert_allclose(peaks.get_peaks("velocity"), [[2] * 4, [0] * 4], atol=1e-12)
    assert_allclose(spectra.get_spectra()[3, :, -1], 4, rtol=1e-3)
    assert_allclose(dg.spectrum_find(0.01, [2] * 101, [0.5, 1], damping=0), 4, rtol=1e-3)
    assert_array_equal(run.get_levels(), [0])
    assert run.get_field("velocity").measure_error() == pytest.approx(2)

    snapshot = dg.Snapshot(model.mesh)
    snapshot.add_field(run.get_field())
    snapshot.set_cell_values("mark", [7])
    snapshot.write(tmp_path / "end.vtu")
    written = meshio.read(tmp_path / "end.vtu")
    assert_allclose(written.point_data["displacement"][:, d - 1], -1)
    assert written.cell_data["mark"][0][0] == 7

    dg.sac_write(tmp_path / "a.sac", "A", "Z", 0, 0.25, trace.values[:, 0, -1])
    assert_allclose(np.fromfile(tmp_path / "a.sac", "f4", offset=632), -trace.times**2, atol=1e-7)

    surface = dg.Surface(run.form)
    assert_allclose(surface.get_points()[surface.get_facets()][..., -1], 1)

    checkpoint.read(tmp_path / "half")
    assert (run.time, trace.row_count, list(checkpoint.notes)) == (0.5, 3, [1.5, 2.5])


def test_a_shot_equals_a_run_of_its_own(block):
    def record(form):
        run = dg.Integrator(form, "leapfrog", step_length=0.05)
        trace = run.record([[1, 1]])
        checkpoint = dg.Checkpoint(run)
        checkpoint.save()
        run.advance(0.3)
        checkpoint.restore()
        run.advance(1)
        return trace.values

    model = block()
    form = dg.Form(dg.Space(model.mesh, degree=2), model)
    for x in 0.2, 0.7:
        shot, alone = model.create_shot(), dg.Model(
            model.mesh, material=dg.Material(rho=1, vp=2, vs=1)
        )
        for each in shot, alone:
            each.add_body_force(dg.Forcing.shape(lambda points, x=x: points - x))
        form.set_sources(shot)
        del shot
        assert_array_equal(record(form), record(dg.Form(form.space, alone)))
        assert record(form)[-1].all()


def test_a_run_in_single_precision_gives_doubles(block, start):
    model = block()
    model.add_body_force(dg.Forcing.constant([2, 0]))
    run = start(model, step_length=0.05, precision="single")
    run.advance(1)
    moved = run.get_field().sample([[0.3, 0.3]])
    assert (run.precision, moved.dtype) == ("single", np.float64)
    assert_allclose(moved, [[1, 0]], atol=1e-5)


def test_dispersion_on_a_tile():
    for tiling, d in ("hexagons", 2), ("cubes", 3):
        mesh, lattice = dg.Mesh.tile(tiling, 1)
        model = dg.Model(mesh, material=dg.Material(rho=1, vp=2, vs=1))
        waves = dg.Dispersion(dg.Form(dg.Space(mesh, "modal", 2), model), lattice)
        wave_vector = np.eye(d)[0] / 5
        assert_allclose(waves.measure_errors(wave_vector), np.zeros(d), atol=1e-5)
        assert waves.find_frequencies(wave_vector)[d - 1] == pytest.approx(0.4, rel=1e-5)


def test_an_adapter_lends_its_objects(block):
    model = block()
    model.set_fixed("ymin")
    model.add_body_force(dg.Forcing.constant([1, 0]))
    adapter = dg.Adapter.static(dg.Form(dg.Space(model.mesh, degree=1), model), tolerance=1e-3)
    with pytest.raises(dg.InputError, match="at present"):
        adapter.solution
    adapter.refine()
    first, coefficients = adapter.solution, adapter.solution.coefficients
    before, probe = coefficients.copy(), dg.Probe(adapter.space, [[1, 1]])
    kept, corner = dg.Field(adapter.space), first.sample([[1, 1]])
    kept.coefficients = coefficients
    with pytest.raises(dg.InUseError, match="only lent"):
        first.project(lambda x, t: x)
    with pytest.raises(ValueError, match="read-only"):
        first.coefficients[0] = 1

    adapter.refine()
    with pytest.raises(dg.InputError, match="moved on"):
        first.size
    with pytest.raises(dg.InputError):
        probe.sample(adapter.solution)
    assert_array_equal(coefficients, before)
    assert_array_equal(kept.sample([[1, 1]]), corner)
    mesh, estimator = adapter.mesh, adapter.estimator
    adapter.close()
    assert len(estimator.mark(0.5)) == mesh.cell_count > 4
    assert np.linalg.norm(estimator.get_indicators()) == pytest.approx(
        estimator.get_estimate("present")
    )


def test_an_estimator_follows_a_run_to_a_finer_mesh(block, start):
    model = block()
    model.set_fixed()
    model.add_body_force(dg.Forcing.constant([1, 0]))
    run = start(model, step_length=0.01)
    estimator = dg.Estimator(run.form)
    estimator.follow(run)
    run.advance(0.02)

    mesh = model.mesh.adapt([1] * 4)
    form = run.form.transfer(run.form.space.transfer(mesh), model.transfer(mesh))
    later = dg.Integrator(form, "leapfrog", step_length=0.01, start_time=0.02)
    for quantity in "displacement", "velocity":
        run.get_field(quantity).transfer(field := dg.Field(form.space, quantity))
        later.set_initial(field)
    estimator.follow(later)
    assert np.count_nonzero(estimator.get_indicators()) == 16
