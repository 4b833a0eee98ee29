# The demo's camera, 20 cm ahead of its carrier.
image_width: 960
image_height: 540
camera_matrix: [420, 0, 481.2, 0, 420, 268.4, 0, 0, 1]
distortion_model: equidistant
distortion_coefficients: [-0.03, 0.003, 0, 0]
camera_from_hand: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, -0.2, 0, 0, 0, 1]
pose_unit: mm
