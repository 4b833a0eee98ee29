// Shadows and real things before a fragment, term by term as in Rendering/Software/Blockers.cs, which explains them.

// The blockers' share of the four texels around a place, and the sum of their weighted gaps.
vec2 compare(sampler2D map, vec2 last, vec2 place, float height, float range, float steepness) {
  place = clamp(place - 0.5, vec2(0.0), last + 1.0);
  vec2 first = min(floor(place), last), next = place - first, sum = vec2(0.0);
  for (int i = 0; i < 4; i++) {
    ivec2 offset = ivec2(i & 1, i >> 1);
    vec4 texel = texelFetch(map, ivec2(first) + offset, 0);
    vec2 weights = mix(1.0 - next, next, vec2(offset));
    float gap = (texel.r + 256.0 * texel.g) * (range / 257.0) - height;
    sum += weights.x * weights.y * texel.a * clamp(gap * steepness, 0.0, 1.0) * vec2(1.0, gap);
  }

  return sum;
}

#ifdef SHADED
uniform sampler2D shadowMap;
uniform mat4 shadowFromCamera;
uniform vec3 alongColumns, alongRows;
uniform vec4 taps[TAPS];

// The last column and row, and the darkness of the stage's shadows.
uniform vec3 shadowRim;

// The bottom, range, spread and height of contact.
uniform vec4 shadowScale;

const float MOST_RADIUS = 6.0, CONTACT = 0.75, THROWN = 0.7;

void addShade(inout Fragment f) {
  float facing = dot(f.normal, towardsFirstLight(f));
  vec4 thrown = shadowFromCamera * vec4(f.position, 1.0);
  vec3 at = thrown.xyz / max(thrown.w, 1e-3) - vec3(0.0, 0.0, shadowScale.x);
  float highest = textureLod(shadowMap, clamp(at.xy, vec2(1.0), shadowRim.xy + 1.0) / vec2(textureSize(shadowMap, 0)), 0.0).b;
  float gap = highest * shadowScale.y - at.z;
  if (facing <= 0.0 || gap <= -0.5 || highest <= 0.0)
    return;

  float radius = clamp(gap * shadowScale.z, min(20.0 * shadowScale.z, 1.0), MOST_RADIUS);
  vec2 by = vec2(dot(f.normal, alongColumns), dot(f.normal, alongRows)) / max(facing, 0.15), sum = vec2(0.0);
  float slope = abs(by.x) + abs(by.y);
  for (int i = 0; i < TAPS; i++) {
    float rise = dot(by, taps[i].xy) + 0.3 * slope * taps[i].z;
    sum += taps[i].w * compare(shadowMap, shadowRim.xy, at.xy + radius * taps[i].xy, at.z + slope + rise * radius, shadowScale.y, 8.0);
  }

  float share = sum.x, close = clamp(1.0 - sum.y / (sum.x * shadowScale.w + 1e-6), 0.0, 1.0);
  f.sunlit = 1.0 - share;
  f.occlusion *= 1.0 - share * close * close * min(4.0 * facing, 1.0) * CONTACT;
}

float onPhantom(Fragment f) {
  float facing = clamp(4.0 * dot(f.normal, towardsFirstLight(f)), 0.0, 1.0);
  return shadowRim.z * (1.0 - f.occlusion * (1.0 - (1.0 - f.sunlit) * facing * THROWN));
}
#endif

#ifdef HIDDEN
uniform sampler2D realDepth;

const float TOLERANCE = 0.02, STEEPNESS = 800.0;

float unhidden(vec3 point) {
  vec2 size = vec2(textureSize(realDepth, 0)), place = placeInFrame(normalize(point)) * size;
  float nearness = 1.0 / (1.0 + (1.0 - TOLERANCE) * max(point.z, 0.0)), sum = 0.0;
  for (int i = 0; i < 4; i++)
    sum += compare(realDepth, size - 2.0, place + 1.2 * vec2(i & 1, i >> 1) - 0.6, nearness, 1.0, STEEPNESS).x;
  return clamp(1.001 - 0.2505 * sum, 0.0, 1.0);
}
#endif
