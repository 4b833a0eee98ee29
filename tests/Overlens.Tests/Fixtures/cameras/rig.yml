%YAML:1.0
---
image_width: 640
image_height: 480
distortion_model: plumb_bob
M1: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 600.5, 0.0, 321.25, 0.0, 601.5, 238.75, 0.0, 0.0, 1.0 ]
D1: !!opencv-matrix
   rows: 1
   cols: 5
   dt: d
   data: [ -0.25, 0.125, 1.0e-05, -0.002, 0.03 ]
image_width_2: 800
image_height_2: 600
distortion_model_2: equidistant
M2: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 300.0, 0.0, 400.5, 0.0, 301.0, 299.5, 0.0, 0.0, 1.0 ]
D2: !!opencv-matrix
   rows: 1
   cols: 4
   dt: d
   data: [ -0.1, 0.02, 0.003, -0.004 ]
R: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 0.9687147661535553, 0.021034111774374663, 0.247283780256461, -0.018547209242860782, 0.9997513097468487, -0.012382232785822744, -0.24748273245898209, 0.007408427722794979, 0.9688639803054462 ]
T: !!opencv-matrix
   rows: 3
   cols: 1
   dt: d
   data: [ -0.3, 0.01, 0.05 ]
