<?xml version="1.0"?>
<opencv_storage>
<image_width>640</image_width>
<image_height>480</image_height>
<distortion_model>plumb_bob</distortion_model>
<M1 type_id="opencv-matrix">
  <rows>3</rows>
  <cols>3</cols>
  <dt>d</dt>
  <data>600.5 0.0 321.25 0.0 601.5 238.75 0.0 0.0 1.0</data>
</M1>
<D1 type_id="opencv-matrix">
  <rows>1</rows>
  <cols>5</cols>
  <dt>d</dt>
  <data>-0.25 0.125 1.0e-05 -0.002 0.03</data>
</D1>
<image_width_2>800</image_width_2>
<image_height_2>600</image_height_2>
<distortion_model_2>equidistant</distortion_model_2>
<M2 type_id="opencv-matrix">
  <rows>3</rows>
  <cols>3</cols>
  <dt>d</dt>
  <data>300.0 0.0 400.5 0.0 301.0 299.5 0.0 0.0 1.0</data>
</M2>
<D2 type_id="opencv-matrix">
  <rows>1</rows>
  <cols>4</cols>
  <dt>d</dt>
  <data>-0.1 0.02 0.003 -0.004</data>
</D2>
<R type_id="opencv-matrix">
  <rows>3</rows>
  <cols>3</cols>
  <dt>d</dt>
  <data>0.9687147661535553 0.021034111774374663 0.247283780256461 -0.018547209242860782 0.9997513097468487 -0.012382232785822744 -0.24748273245898209 0.007408427722794979 0.9688639803054462</data>
</R>
<T type_id="opencv-matrix">
  <rows>3</rows>
  <cols>1</cols>
  <dt>d</dt>
  <data>-0.3 0.01 0.05</data>
</T>
</opencv_storage>
