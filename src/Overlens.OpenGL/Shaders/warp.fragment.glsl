// Looks a pixel's ray up in one undistorted view. Rays of other views, and pixels without a ray, are left alone.

#ifdef TABLE
uniform sampler2D table;
#else
in vec3 ray;
#endif
uniform sampler2D view;
uniform mat4 texelsFromCamera;
uniform vec2 viewSize;
uniform vec4 owned;
layout(location = 0) out vec4 result;

// The variance of a pixel's four samples, in square pixels, and that of a filtered look-up, in square texels.
const float PIXEL_VARIANCE = 0.078, TAP_VARIANCE = 0.245;

// Texels. A longer step to the next pixel means that it has no ray on this face.
const float LONGEST_STEP = 64.0;

vec4 tap(vec2 texel) {
  return textureLod(view, clamp(texel, vec2(0.5), viewSize - 0.5) / vec2(textureSize(view, 0)), 0.0);
}

// Shortens the step to the next pixel, so that the taps and their own blur together are as wide as a pixel.
vec2 spread(vec2 next) {
  float squared = dot(next, next);
  return squared < LONGEST_STEP * LONGEST_STEP ? next * sqrt(max(1.0 - TAP_VARIANCE / (PIXEL_VARIANCE * squared + 1e-6), 0.0)) : vec2(0.0);
}

void main() {
#ifdef TABLE
  // Derivatives run the shader beyond an odd last row or column too.
  vec3 ray = texelFetch(table, min(ivec2(gl_FragCoord.xy), textureSize(table, 0) - 1), 0).xyz;
#endif
  vec3 point = mat3(texelsFromCamera) * ray;
  vec2 texel = point.z > 0.0 ? point.xy / point.z : vec2(-1e4);
  vec2 across = spread(dFdx(texel)), down = spread(dFdy(texel));
  if (any(lessThan(texel, owned.xy)) || any(greaterThan(texel, owned.zw)))
    discard;

  // The rotated grid of multisampling.
  vec2 a = 0.125 * across + 0.375 * down, b = 0.375 * across - 0.125 * down;
  result = 0.25 * (tap(texel + a) + tap(texel - a) + tap(texel + b) + tap(texel - b));
}
