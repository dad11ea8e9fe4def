# A small earthquake under a sedimentary basin, in metres, seconds and kilograms.
title: A sedimentary basin
mesh: {file: basin.msh}  # from gmsh -2 basin.geo
materials:
  rock: {rho: 2500, vp: 2800, vs: 1500}
  sediments: {rho: 1900, vp: 1000, vs: 400, zeta: 0.2}
space: {degree: 4}
boundaries:
  ground: free
  far: absorbing
sources:
  - type: moment
    at: [-300, -1500]
    tensor: [[0, 1e10], [1e10, 0]]
    time: {type: ricker, frequency: 1.5, delay: 0.8}
time: {end: 8, scheme: auto}
receivers:
  - {name: centre, at: [0, 0]}
  - {name: edge, at: [600, 0]}
  - {name: outcrop, at: [1200, 0]}
output: {sample: 0.01, quantities: [velocity], snapshots: 0.5}
