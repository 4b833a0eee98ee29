// Colours a projector's pixel from the direction of its point as seen from the eye. ContentPlaces and Footprints do the
// same on the CPU, and explain it.

uniform sampler2D points, light, content;
uniform int projection;
uniform vec3 eye;
uniform mat4 turn;
uniform vec2 size;
uniform float focal, jump, gamma;
layout(location = 0) out vec4 color;

const int PANORAMA = 0, DOME = 1, FLAT = 2;
const float PI = 3.14159265, NOWHERE = 1e9;

// Some drivers' own atan is off by a texel of a large panorama.
float angle(float y, float x) {
  float t = min(abs(x), abs(y)) / max(max(abs(x), abs(y)), 1e-30), t2 = t * t;
  float a = t * (0.999866 + t2 * (-0.3302995 + t2 * (0.180141 + t2 * (-0.085133 + t2 * 0.0208351))));
  a = abs(y) > abs(x) ? PI / 2.0 - a : a;
  a = x < 0.0 ? PI - a : a;
  return y < 0.0 ? -a : a;
}

vec2 placeOf(ivec2 pixel) {
  ivec2 within = clamp(pixel, ivec2(0), textureSize(points, 0) - 1);
  vec3 point = texelFetch(points, within, 0).xyz, ray = mat3(turn) * (point - eye);
  if (within != pixel || point.x >= NOWHERE)
    return vec2(NOWHERE);
  float level = max(length(ray.xz), 1e-20);
  if (projection == PANORAMA)
    return size * (0.5 + vec2(angle(ray.x, ray.z) / 2.0, angle(ray.y, level)) / PI);
  if (projection == DOME)
    return size / 2.0 + ray.xz / level * angle(level, -ray.y) * focal;
  if (projection == FLAT)
    return ray.z > 1e-6 ? size / 2.0 + ray.xy / ray.z * focal : vec2(NOWHERE);
  vec3 reach = abs(ray);
  vec4 face = reach.x >= max(reach.y, reach.z) ? vec4(ray.yzx, 0.5) : reach.y >= reach.z ? vec4(ray.zxy, 1.5) : vec4(ray, 2.5);
  return vec2(face.w, face.z < 0.0 ? 1.5 : 0.5) * size.y / 2.0 + face.xy / vec2(face.z, abs(face.z)) * focal;
}

vec2 side(vec2 place, ivec2 pixel, ivec2 towards) {
  vec2 squeeze = vec2(projection == PANORAMA ? min(abs(min(place.y, size.y - place.y)) * 2.0 * PI / size.y, 1.0) : 1.0, 1.0);
  vec2 back = (place - placeOf(pixel - towards)) * squeeze, on = (placeOf(pixel + towards) - place) * squeeze;
  vec2 shorter = dot(back, back) < dot(on, on) ? back : on;
  return length(shorter) < jump ? shorter : vec2(0.0);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec2 place = placeOf(pixel), across = side(place, pixel, ivec2(1, 0)), down = side(place, pixel, ivec2(0, 1));
  vec2 sides = vec2(length(across), length(down)), fromMiddle = abs(place - size / 2.0);
  float longer = max(sides.x, sides.y);

  // The logarithm of a power of two may come out just below the whole number.
  float level = floor(1e-5 + log2(clamp(max(min(sides.x, sides.y), longer * 2.0 / (MOST_TAPS * TAP_SPACING)), 1.0, exp2(DEEPEST))));
  vec2 taps = min(floor(sides / exp2(level) / TAP_SPACING) + 1.0, MOST_TAPS);
  vec3 sum = vec3(0.0);
  for (float j = 0.5; j < taps.y; j++) {
    for (float i = 0.5; i < taps.x; i++)
      sum += textureLod(content, (place + across * (i / taps.x - 0.5) + down * (j / taps.y - 0.5)) / size, level).rgb;
  }

  vec2 toRim = size / 2.0 - fromMiddle;
  float inside = projection == FLAT ? min(toRim.x, toRim.y) : projection == DOME ? min(size.x, size.y) / 2.0 - length(fromMiddle) : NOWHERE;
  float cover = clamp(inside / clamp(longer, 1e-6, size.x) + 0.5, 0.0, 1.0);
  vec2 gainAndLift = texelFetch(light, pixel, 0).xy;
  color = vec4(pow(max(pow(sum * cover / (taps.x * taps.y), vec3(gamma)) * gainAndLift.x + gainAndLift.y, 0.0), vec3(1.0 / gamma)), 1.0);
}
