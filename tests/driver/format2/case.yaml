mesh: {box: {from: [0, 0], to: [1, 1], cells: [2, 1]}}
materials: {default: {rho: 1, vp: 2, vs: 1}}
space: {degree: 2}
shots:
  - {name: a, sources: [{type: force, at: [0.7, 0.6], vector: [0, 1], time: "sin(3*t)^3"}]}
  - {name: b/2, sources: [{type: body, value: ["exp(-x)", 0], time: "t^3"}]}
receivers: [{name: A, at: [0.2, 0.3]}]
output: {sample: 0.125, checkpoint: 1, pictures: false}
