title: An earthquake under a mountain valley
crs: +proj=tmerc +lon_0=10 +lat_0=45
mesh:
  ground:
    from: [-9500, -8500]
    to: [9500, 8500]
    bottom: -6000
    surface: {file: terrain.asc}
materials:
  default: {file: speeds.csv, vp: 1.75*vs, rho: 1700 + 0.4*vs, qs: vs/20, qp: 2*qs}
attenuation: {frequency: 0.5}
boundaries:
  zmax: free
  default: {type: pml, thickness: 2200}
sources:
  - {type: cmt, file: CMTSOLUTION}
receivers: {file: STATIONS, format: specfem}
time: {end: 14, scheme: auto}
output:
  sample: 0.05
  quantities: [velocity]
  sac: true
  spectra: true
  peaks: true
