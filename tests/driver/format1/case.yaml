mesh: {box: {from: [0, 0], to: [2, 1], cells: [2, 1]}}
materials: {default: {rho: 1, vp: 2, vs: 1}}
space: {degree: 2}
boundaries:
  xmin: {type: fixed, components: [y], value: [0, "0.1*y"], time: {type: table, file: pulse.csv}}
  xmax: {type: absorbing, incident: {vector: [0.1, 0], time: "t^3"}}
  ymin: fixed
sources:
  - {type: force, at: [0.7, 0.6], vector: [0, -1], time: "sin(3*t)"}
  - {type: body, value: ["exp(-x)", 0], time: {type: step, width: 0.2, delay: 0.6}}
  - {type: moment, at: [1.2, 0.4], tensor: [[1, 0], [0, 1]], time: {type: gaussian, width: 0.2, delay: 0.6}}
initial: {velocity: ["0.1*y", 0]}
receivers: [{name: A, at: [0.5, 1]}, {name: b/2, at: [1.5, 0.5]}]
output: {sample: 0.125, quantities: [stress], snapshots: 0.75, checkpoint: 1, pictures: false}
