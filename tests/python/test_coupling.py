import numpy as np

import dgelastic as dg


def test_a_traction_from_arrays_is_the_reaction(block, start, d):
    model, load = block(d), dg.Forcing.coupled()
    model.set_traction("xmax", load)
    run = start(model, step_length=0.01)
    coupler = dg.Coupler(run, load)
    recorder = dg.Recorder.reaction(run, boundary="xmax", centre=[0.5] * d)
    points, normals, weights = coupler.get_points()
    assert np.allclose(points[:, 0], 1) and np.isclose(weights.sum(), 1)
    for time in 0, 0.01:
        coupler.set_values(time, 3 * normals)
    run.step()
    wanted = [3] + [0] * (3 * d - 4)
    assert np.allclose(recorder.values[-1, 0], wanted)
    assert np.allclose(run.measure_reaction("xmax", [0.5] * d), wanted)
