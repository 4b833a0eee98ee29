// Mirrors and glass, term by term as in Rendering/Software/Glass.cs, which explains them. The textures are those of
// Rendering/Reflections, which says what they hold.

#ifdef SURROUNDED
uniform sampler2D cube;
uniform mat4 cubeFromCamera;
uniform vec3 cubeMean;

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
  return mix(cubeLevel(place, floor(detail)), cubeLevel(place, ceil(detail)), fract(detail));
}

vec3 mirroredBy(Fragment f) {
  return around(reflect(normalize(f.position), f.normal), f.roughness * f.roughness * ROUGH_SPREAD + 2.0 * f.curving);
}

vec3 withReflection(Fragment f, vec3 through, vec3 share) {
  vec3 mirrored = mix(cubeMean, mirroredBy(f), clamp(2.0 * max(share.r, max(share.g, share.b)) / FAINT_SHARE - 2.0, 0.0, 1.0));
  vec3 off = reflect(normalize(f.position), f.normal) - towardsFirstLight(f);
  float radius = f.roughness * f.roughness * ROUGH_SPREAD + 2.0 * f.curving + LAMP_ANGLE;
  float near = max(1.0 - dot(off, off) / (radius * radius), 0.0);
  float lamp = cubeLevels.w * near * near * near * LAMP_POWER * LAMP_ANGLE * LAMP_ANGLE / (radius * radius);
  return sqrt(min(mix(through * through, mirrored * mirrored + lamp, share), 1.0));
}
#endif

#ifdef GLASS
// The index of refraction, the dispersion, whether it mirrors too, and the object's radius.
uniform vec4 glass;

// A point of the ground, and whether there is any.
uniform vec4 groundPoint;

const float LEAST_REACH = 2.5, RIM_SHARE = 0.04;

struct Crossing {
  vec3 inside, exit, normal;
  float way;
};

vec3 refracted(vec3 ray, vec3 facing, float ratio) {
  float cosine = max(-dot(facing, ray), 0.0), left = 1.0 - ratio * ratio * (1.0 - cosine * cosine);
  return left >= 0.0 ? ray * ratio + facing * (cosine * ratio - sqrt(left)) : ray + facing * (2.0 * cosine);
}

#ifdef SOLID
uniform sampler2D backs;
uniform mat4 backsFromCamera;

// The scale across and down, the nearest z and the depth.
uniform vec4 backsView;

void findBack(vec3 point, inout vec3 back, inout vec3 backNormal) {
  vec3 sight = point / point.z;
  vec4 texel = textureLod(backs, sight.xy * backsView.xy + 0.5, 0.0);
  if (texel.a > 0.1) {
    vec2 folded = (texel.xy / texel.a - 0.5) / NORMAL_SCALE;
    backNormal = vec3(folded, 1.0) * (2.0 / (1.0 + dot(folded, folded))) - vec3(0.0, 0.0, 1.0);
    back = sight * (backsView.z + backsView.w * texel.z / texel.a);
  }
}

void crossOver(Fragment f, inout Crossing crossing) {
  vec3 entry = mat3(backsFromCamera) * crossing.exit, inside = mat3(backsFromCamera) * crossing.inside;
  vec3 back = entry, backNormal = inside;
  findBack(entry, back, backNormal);
  float thickness = max(back.z / entry.z - 1.0, 0.0) * length(f.position);
  float facing = max(-dot(f.normal, normalize(f.position)), 0.05), factor = max(-dot(f.normal, crossing.inside), 0.05) / facing;
  float roundness = clamp((1.0 + dot(mat3(backsFromCamera) * f.normal, backNormal)) / (2.001 - 2.0 * facing * facing), 0.0, 1.0);
  crossing.way = min(mix(1.0 / factor, factor, roundness) * thickness, 2.0 * glass.w);
  findBack(entry + inside * crossing.way, back, backNormal);
  crossing.normal = -backNormal * mat3(backsFromCamera);
  crossing.exit += crossing.inside * crossing.way;
}
#endif

#ifdef BACKDROP
uniform sampler2D backdrop, lensTable;
uniform vec3 decoding, litCircle;

// The table's scale, the focal length, and whether the backdrop is clear.
uniform vec3 backdropView;

// Filtering would round the high bytes, so the four texels are mixed here.
vec2 placeInFrame(vec3 direction) {
  vec2 last = vec2(textureSize(lensTable, 0) - 1);
  vec2 place = clamp((0.5 + backdropView.x * direction.xy / max(1.0 + direction.z, 1e-3)) * (last + 1.0) - 0.5, vec2(0.0), last - 1e-3);
  ivec2 first = ivec2(place);
  vec4 upper = mix(texelFetch(lensTable, first, 0), texelFetch(lensTable, first + ivec2(1, 0), 0), fract(place.x));
  vec4 lower = mix(texelFetch(lensTable, first + ivec2(0, 1), 0), texelFetch(lensTable, first + 1, 0), fract(place.x));
  vec4 bytes = mix(upper, lower, fract(place.y));
  return bytes.rb * decoding.x + bytes.ga * decoding.y + decoding.z;
}

vec4 backdropAt(vec3 direction, float spread) {
  vec2 place = placeInFrame(direction), size = vec2(textureSize(backdrop, 0)), inset = min(place, 1.0 - place) * size;
  float inView = clamp(min(min(inset.x, inset.y), litCircle.z - distance(place * size, litCircle.xy)) / (RIM_SHARE * size.y), 0.0, 1.0);
  vec4 shown = textureLod(backdrop, place, favoured(log2(max(spread * backdropView.y, 1.0))));
  return vec4(shown.rgb, backdropView.z > 0.0 ? shown.a : 1.0) * inView;
}
#endif

vec3 seenThrough(Fragment f, Crossing crossing, float ior) {
  vec3 leaving = refracted(normalize(f.position), f.normal, 1.0 / ior);
#ifdef SOLID
  leaving = refracted(leaving, crossing.normal, ior);
#endif
  float spread = f.roughness * f.roughness * ROUGH_SPREAD / 4.0 + f.curving * (2.0 - 2.0 / ior);
  vec4 shown = vec4(0.0);
#ifdef BACKDROP
  float away = length(f.position), toGround = dot(crossing.exit - groundPoint.xyz, up) / max(-dot(leaving, up), 1e-4);
  float reach = groundPoint.w > 0.0 ? min(max(toGround, LEAST_REACH * glass.w), away) : away;
  shown = backdropAt(normalize(crossing.exit + leaving * reach), spread * reach / (reach + away));
#endif
  return shown.rgb + around(leaving, spread) * (1.0 - shown.a);
}

vec3 throughGlass(Fragment f) {
  vec3 ray = normalize(f.position);
  Crossing crossing = Crossing(refracted(ray, f.normal, 1.0 / glass.x), f.position, f.normal, glass.w);
#ifdef SOLID
  crossOver(f, crossing);
#endif
  vec3 seen = seenThrough(f, crossing, glass.x);
  if (glass.y > 0.0)
    seen.rb = vec2(seenThrough(f, crossing, glass.x - 0.5 * glass.y).r, seenThrough(f, crossing, glass.x + 0.5 * glass.y).b);

  vec3 root = sqrt(sqrt(f.color)), left = root / ((1.0 - root) * crossing.way / glass.w + root + 1e-9);
  seen *= left * left * (left * left);
  float headOn = (glass.x - 1.0) / (glass.x + 1.0);
  return glass.z > 0.0 ? withReflection(f, seen, vec3(mix(headOn * headOn, 1.0, fifthPower(clamp(1.0 + dot(f.normal, ray), 0.0, 1.0))))) : seen;
}
#endif
