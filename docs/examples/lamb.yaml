# A hammer blow on a granite half-space, in metres, seconds and kilograms. The P and S waves run
# into the depth, and the Rayleigh wave, slower and stronger, along the surface.
title: Lamb's problem
mesh:
  box: {from: [300, -900], to: [2800, 0], cells: [100, 36]}
materials:
  default: {rho: 2700, vp: 4500, vs: 2600}
space: {degree: 4}
boundaries:
  ymax: free
  default: pml
sources:
  - {type: force, at: [1100, 0], vector: [0, -1e6], time: {type: ricker, frequency: 20, delay: 0.07}}
time: {end: 0.9, scheme: auto}
receivers:
  - {name: 300 m, at: [1400, 0]}
  - {name: 550 m, at: [1650, 0]}
  - {name: 800 m, at: [1900, 0]}
  - {name: 1050 m, at: [2150, 0]}
  - {name: 1300 m, at: [2400, 0]}
  - {name: 1550 m, at: [2650, 0]}
output: {sample: 0.001}
