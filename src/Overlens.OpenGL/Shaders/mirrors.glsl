// What surfaces mirror, term by term as in Rendering/Software/Mirrors.cs, which explains it.

#ifdef SURROUNDED
uniform sampler2D cube;
uniform mat4 cubeFromCamera;
uniform vec3 cubeMean, cubeGain;

// A point of the ground, and whether there is any.
uniform vec4 groundPoint;

// The finest and the coarsest level, the radians of a texel, and whether the lamp is added.
uniform vec4 cubeLevels;

const float ROUGH_SPREAD = 1.2, LAMP_ANGLE = 0.13, LAMP_POWER = 12.0, FAINT_SHARE = 0.06;

float favoured(float detail) {
  return floor(detail) + clamp(3.0 * fract(detail) - 1.0, 0.0, 1.0);
}

vec3 cubeLevel(vec3 place, float level) {
  float side = float(textureSize(cube, 0).x >> int(level));
  vec2 inFace = (place.xy * (side - 1.0) + 0.5) / side;
  return textureLod(cube, vec2(inFace.x, (inFace.y + place.z) / 6.0), level).rgb;
}

vec3 around(vec3 direction, float spread) {
  vec3 d = mat3(cubeFromCamera) * direction, size = abs(d);
  vec4 seen = size.x >= max(size.y, size.z) ? vec4(d.yzx, 0.0) : size.y >= size.z ? vec4(d.zxy, 2.0) : vec4(d, 4.0);
  vec3 place = vec3(0.5 + 0.5 * seen.xy / abs(seen.z), seen.w + float(seen.z < 0.0));
  float detail = clamp(favoured(log2(max(spread / cubeLevels.z, 1.0))), cubeLevels.x, cubeLevels.y);
  return mix(cubeLevel(place, floor(detail)), cubeLevel(place, ceil(detail)), fract(detail)) * cubeGain;
}

#ifdef BACKDROP
uniform sampler2D backdrop;
uniform vec3 litCircle;

// The focal length, and whether the backdrop is clear.
uniform vec2 backdropView;

const float RIM_SHARE = 0.04;

vec4 backdropAt(vec3 direction, float spread) {
  vec2 place = placeInFrame(direction), size = vec2(textureSize(backdrop, 0)), inset = min(place, 1.0 - place) * size;
  float inView = clamp(min(min(inset.x, inset.y), litCircle.z - distance(place * size, litCircle.xy)) / (RIM_SHARE * size.y), 0.0, 1.0);
  vec4 shown = textureLod(backdrop, place, favoured(log2(max(spread * backdropView.x, 1.0))));
  return vec4(shown.rgb, backdropView.y > 0.0 ? shown.a : 1.0) * inView;
}
#endif

#ifdef OTHERS
uniform sampler2D others;
#endif

// The place from which they were drawn, and how far off they are.
uniform vec4 othersView;

vec3 mirroredBy(Fragment f) {
  vec3 ray = reflect(normalize(f.position), f.normal);
  float spread = f.roughness * f.roughness * ROUGH_SPREAD + 2.0 * f.curving, reach = othersView.w;
  vec3 color = around(ray, spread);
#if defined(BACKDROP) && !defined(GLASS)
  float fall = -dot(ray, up), way = max(dot(f.position - groundPoint.xyz, up), 0.0) / max(fall, 1e-3);
  vec3 hit = f.position + ray * way;
  vec4 floored = backdropAt(normalize(hit), spread * way / length(hit)) * clamp(fall / (spread + 0.1), 0.0, 1.0);
  color = color * (1.0 - floored.a) + floored.rgb;
  reach = min(reach, way);
#endif
#ifdef OTHERS
  vec3 d = normalize(f.position + ray * reach - othersView.xyz);
  vec2 place = 0.5 + vec2(atan(d.x, d.z) / 6.2831853, atan(d.y, length(d.xz)) / 3.1415927);
  vec4 seen = textureLod(others, place, log2(max(spread * float(textureSize(others, 0).y) / 3.1415927, 1.0)));
  color = color * (1.0 - seen.a) + seen.rgb;
#endif
  return color;
}

vec3 withReflection(Fragment f, vec3 through, vec3 share) {
  vec3 mirrored = mix(cubeMean * cubeGain, mirroredBy(f), clamp(2.0 * max(share.r, max(share.g, share.b)) / FAINT_SHARE - 2.0, 0.0, 1.0));
  vec3 off = reflect(normalize(f.position), f.normal) - towardsFirstLight(f);
  float radius = f.roughness * f.roughness * ROUGH_SPREAD + 2.0 * f.curving + LAMP_ANGLE;
  float near = max(1.0 - dot(off, off) / (radius * radius), 0.0);
  float lamp = cubeLevels.w * near * near * near * LAMP_POWER * LAMP_ANGLE * LAMP_ANGLE / (radius * radius);
  return sqrt(min(mix(through * through, mirrored * mirrored + lamp * white * white, share), 1.0));
}
#endif
