<?xml version="1.0"?>
<opencv_storage>
<image_width>640</image_width>
<image_height>480</image_height>
<camera_matrix type_id="opencv-matrix">
  <rows>3</rows>
  <cols>3</cols>
  <dt>d</dt>
  <data>600.5 0.0 321.25 0.0 601.5 238.75 0.0 0.0 1.0</data>
</camera_matrix>
<distortion_model>rational_polynomial</distortion_model>
<fisheye_model>0</fisheye_model>
<distortion_coefficients type_id="opencv-matrix">
  <rows>1</rows>
  <cols>12</cols>
  <dt>d</dt>
  <data>1.0 -0.09 -0.002 0.001 0.02 0.9 -0.02 0.003 0.001 -0.002 0.003 0.004</data>
</distortion_coefficients>
</opencv_storage>
