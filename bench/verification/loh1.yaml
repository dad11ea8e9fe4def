# A buried strike-slip source under a soft layer.
title: LOH.1
mesh:
  ground: {from: [-3700, -3700], to: [9500, 11500], bottom: -6000, interfaces: [-1000]}
materials:
  layer1: {rho: 2600, vp: 4000, vs: 2000}
  layer2: {rho: 2700, vp: 6000, vs: 3464}
boundaries:
  default: {type: pml, thickness: 2700}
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
time: {end: 9, scheme: auto}
output: {quantities: [velocity], sample: 0.02, pictures: false}
