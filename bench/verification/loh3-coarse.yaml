# LOH.3 on a mesh that is just good for a misfit of 1%, and so warns of its resolution.
title: LOH.3
mesh:
  ground:
    from: [-3700, -3700]
    to: [9100, 11100]
    bottom: -5600
    interfaces: [-1000]
    points_per_wavelength: 3
materials:
  layer1: {rho: 2600, vp: 4000, vs: 2000, qp: 120, qs: 40}
  layer2: {rho: 2700, vp: 6000, vs: 3464, qp: 155.9, qs: 69.3}
attenuation: {frequency: 2.5}
boundaries:
  default: {type: pml, thickness: 3000}
  zmax: free
sources:
  - type: double-couple
    at: [0, 0, -2000]
    strike: 0
    dip: 90
    rake: 0
    moment: 1e18
    time: {type: step, width: 0.3, delay: 1.2}
receivers:
  - {name: 5 km, at: [3000, 4000], depth: 0}
  - {name: 10 km, at: [6000, 8000], depth: 0}
time: {end: 9, scheme: auto, precision: single}
output: {quantities: [velocity], sample: 0.02, pictures: false}
