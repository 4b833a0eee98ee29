%YAML:1.0
---
image_width: 640
image_height: 480
camera_matrix: !!opencv-matrix
   rows: 3
   cols: 3
   dt: d
   data: [ 600.5, 0.0, 321.25, 0.0, 601.5, 238.75, 0.0, 0.0, 1.0 ]
distortion_model: rational_polynomial
fisheye_model: 0
distortion_coefficients: !!opencv-matrix
   rows: 1
   cols: 12
   dt: d
   data: [ 1.0, -0.09, -0.002, 0.001, 0.02, 0.9, -0.02, 0.003, 0.001, -0.002, 0.003, 0.004 ]
