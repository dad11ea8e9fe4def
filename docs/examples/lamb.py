"""Lamb's problem: a force on the surface of a half-plane, recorded 600 m away. Prints CSV."""

import dgelastic as dg

mesh = dg.Mesh.box([-800, -800], [1200, 0], divisions=[40, 16])
model = dg.Model(mesh, material=dg.Material(rho=2000, vp=3200, vs=1848))
model.set_absorbing()  # open on all sides,
model.set_free("ymax")  # but the top
model.add_force([0, 0], [0, -1e9], dg.Signal.ricker(frequency=10, delay=0.15))

run = dg.Integrator(dg.Form(dg.Space(mesh, degree=4), model), end_time=0.8)
trace = run.record([[600, 0]], interval=0.004)
run.advance(0.8)

print("t,ux,uy")
for time, (ux, uy) in zip(trace.times, trace.values[:, 0]):
    print(f"{time:g},{ux:g},{uy:g}")
