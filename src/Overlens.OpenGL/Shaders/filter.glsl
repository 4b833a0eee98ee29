// What every filter's shader starts with. It defines `apply`, term by term as its class in Styles/Filters does.
// Values run from 0 to 255, and the fourth is the mask of lines.

uniform sampler2D source, side;
uniform ivec2 lastPixel;
uniform vec4 p[16];
layout(location = 0) out vec4 result;

const vec3 LUMA = vec3(0.3, 0.59, 0.11);

ivec2 here;

vec4 at(int x, int y) {
  return round(255.0 * texelFetch(source, clamp(here + ivec2(x, y), ivec2(0), lastPixel), 0));
}

vec3 sideAt(ivec2 pixel) {
  return round(255.0 * texelFetch(side, clamp(pixel, ivec2(0), textureSize(side, 0) - 1), 0).rgb);
}

float zigzag(float x) {
  return 2.0 * abs(x - floor(x + 0.5));
}

float ease(float x) {
  return smoothstep(0.0, 1.0, x);
}

// A line over the ground, for the filters that have its colour and the ground in p[0].
vec4 line(float coverage) {
  vec3 ground = p[0].w == 0.0 ? at(0, 0).rgb : p[0].w == 1.0 ? vec3(255.0) : sideAt(here);
  return vec4(mix(ground, 255.0 * p[0].rgb, coverage), 255.0 * coverage);
}

vec4 apply();

void main() {
  here = ivec2(gl_FragCoord.xy);
  result = floor(apply() + 0.5) / 255.0;
}
