"""Runs on each rank for test_ranks.py."""

import numpy as np
from mpi4py import MPI

import dgelastic as dg


def simulate(force):
    mesh = dg.Mesh.box([0, 0], [1, 1], [6, 6])
    model = dg.Model(mesh, material=dg.Material(rho=1, vp=2, vs=1))
    model.add_body_force(dg.Forcing.function(force))
    form = dg.Form(dg.Space(mesh, degree=2), model)
    run = dg.Integrator(form, "leapfrog", step_length=0.01)
    trace = run.record([[0.1, 0.2], [0.9, 0.8]])
    run.advance(0.5)
    assert len(form.apply("mass", run.get_field().coefficients)) == form.size
    assert set(form.space.get_cell_ranks()) == set(range(mesh.context.rank_count))
    return trace.values


def fail_on_rank_1(x, t):
    return x if t < 0.2 else [1 / (1 - rank), 0]


rank = MPI.COMM_WORLD.rank
alone = simulate(lambda x, t: x * t)
with dg.Context(communicator=MPI.COMM_WORLD) as context:
    assert context.agree_on_maximum(context.rank) == 1
    np.testing.assert_allclose(simulate(lambda x, t: x * t), alone, atol=1e-14)
    assert list(context.agree_on_sums([1, rank])) == [2, 1]
    part = dg.Mesh.distributed_box([0, 0], [8, 1], [8, 1])
    origins = np.array([part.get_cell_origin(cell) for cell in range(part.cell_count)])
    assert list(part.fill_rim(origins[:, 0] * origins[:, 1])) == list(range(rank, 7 + rank))

try:
    with dg.Context(communicator=MPI.COMM_WORLD):
        simulate(fail_on_rank_1)
except (ZeroDivisionError, dg.Error) as error:
    print(f"rank {rank}: {error!r}\n", end="")

left_open = dg.Context(communicator=MPI.COMM_WORLD)
