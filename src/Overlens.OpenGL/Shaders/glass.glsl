// Glass, term by term as in Rendering/Software/Glass.cs, which explains it. The textures are those of
// Rendering/Reflections, which says what they hold.

#ifdef GLASS
// The index of refraction, the dispersion, whether it mirrors too, and the object's radius.
uniform vec4 glass;

// The index by which it bends light, which is 1 for a thin wall.
uniform float bending;

const float LEAST_REACH = 2.5;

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
  Crossing crossing = Crossing(refracted(ray, f.normal, 1.0 / bending), f.position, f.normal, glass.w);
#ifdef SOLID
  crossOver(f, crossing);
#endif
  vec3 seen = seenThrough(f, crossing, bending);
  if (glass.y > 0.0)
    seen.rb = vec2(seenThrough(f, crossing, glass.x - 0.5 * glass.y).r, seenThrough(f, crossing, glass.x + 0.5 * glass.y).b);

  vec3 root = sqrt(sqrt(f.color)), left = root / ((1.0 - root) * crossing.way / glass.w + root + 1e-9);
  seen *= left * left * (left * left);
  float headOn = (glass.x - 1.0) / (glass.x + 1.0);
  return glass.z > 0.0 ? withReflection(f, seen, vec3(mix(headOn * headOn, 1.0, fifthPower(clamp(1.0 + dot(f.normal, ray), 0.0, 1.0))))) : seen;
}
#endif
