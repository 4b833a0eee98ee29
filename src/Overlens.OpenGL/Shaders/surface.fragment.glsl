// The premultiplied colour of a surface. The macros are those of Passes/SurfacePrograms.cs.

in vec3 position, normal;
in vec2 texCoord, secondTexCoord;
in vec4 tint;
uniform vec4 baseColor;
uniform vec3 emissive, reflectance;
uniform float cutoff, metallic, roughness, normalScale, transmission;
uniform sampler2D colorMap, metalRoughMap, normalMap, occlusionMap, emissiveMap;
layout(location = 0) out vec4 result;

// Two rows for each map, which place it. The first ends in 1 if that is on the second set.
uniform vec4 placings[8];

vec4 placed(sampler2D map, int index) {
  vec2 given = placings[2 * index].w > 0.0 ? secondTexCoord : texCoord;
  vec2 own = vec2(dot(placings[2 * index].xyz, vec3(given, 1.0)), dot(placings[2 * index + 1].xyz, vec3(given, 1.0)));
  return sampleMap(map, AT_PIXEL(own), mat2(dFdx(own), dFdy(own)));
}

// Tilts a normal along the unit directions in which u rises and v falls on the triangle.
vec3 bend(vec3 unbent, vec3 bump, mat2 perTexel, float side) {
  vec3 across = dFdx(position), down = dFdy(position);
  vec3 alongU = across * perTexel[1].y - down * perTexel[0].y, againstV = across * perTexel[1].x - down * perTexel[0].x;
  float area = determinant(perTexel);
  vec3 sideways = area == 0.0 ? vec3(0.0) : (unit(alongU) * bump.x + unit(againstV) * bump.y) * (normalScale * sign(area) * side);
  return unit(unbent * (bump.z - dot(sideways, unbent)) + sideways);
}

vec3 colorOf(Fragment f) {
#if defined(MIRROR)
  vec3 own = withReflection(f, vec3(0.0), f.color * f.color);
#elif defined(GLASS)
  vec3 own = throughGlass(f);
#ifdef PARTLYGLASS
  float share = f.occlusion * (1.0 - f.metallic) * transmission;
  f.occlusion = 1.0;
  own = mix(shade(f), own, share);
#endif
#else
  vec3 own = f.color;
#endif

#if defined(MIRROR) || defined(GLASS)
  float light = (own.r + own.g + own.b) / 3.0, warmth = light, highlight = 0.0;
#else
  vec3 towards = towardsFirstLight(f);
  float lit = min(dot(f.normal, towards), dot(f.normal, towards) * f.sunlit), light = max(lit, 0.0), warmth = 0.5 + 0.5 * lit;
  float highlight = pow(max(dot(reflect(towards, f.normal), normalize(f.position)), 1e-3), 32.0) * f.sunlit;
#endif

#if defined(TOON)
  return min(toon(light, own), 1.0);
#elif defined(GOOCH)
  return min(gooch(warmth, own) + highlight, 1.0);
#elif defined(MIRROR) || defined(GLASS)
  return own;
#else
  return shade(f);
#endif
}

void main() {
  findPixel();
  vec4 color = baseColor;
#ifdef VERTEXCOLORS
  color *= clamp(AT_PIXEL(tint), 0.0, 1.0);
#endif
#ifdef COLORMAP
  color *= placed(colorMap, 0);
#endif

#ifdef LIT
  float side = gl_FrontFacing ? 1.0 : -1.0;
  Fragment f = Fragment(AT_PIXEL(position), unit(AT_PIXEL(normal)) * side, color.rgb, emissive, reflectance, metallic, roughness, 1.0, 0.0, 1.0);
#ifdef SURROUNDED
  mat2x3 turning = mat2x3(dFdx(normal), dFdy(normal)) * texelsPerPixel;
  f.curving = min(max(length(turning[0]), length(turning[1])), 0.5);
#endif
#ifdef METALROUGHMAP
  vec4 metalRough = placed(metalRoughMap, 1);
  f.roughness = glossy ? 1.0 - (1.0 - f.roughness) * metalRough.a : f.roughness * metalRough.g;
  f.reflectance *= glossy ? metalRough.rgb * metalRough.rgb : vec3(1.0);
  f.metallic *= metalRough.b;
#endif
#ifdef OCCLUSIONMAP
  f.occlusion = placed(occlusionMap, 2).r;
#endif
#ifdef EMISSIVEMAP
  f.emissive *= placed(emissiveMap, 3).rgb;
#endif
#ifdef NORMALMAP
  mat2 perTexel = mat2(dFdx(texCoord), dFdy(texCoord));
  f.normal = bend(f.normal, 2.0 * sampleMap(normalMap, AT_PIXEL(texCoord), perTexel).xyz - 1.0, perTexel, side);
#endif
#ifdef SHADED
  addShade(f);
#endif
  color.rgb = colorOf(f);
#endif

#ifdef MASKED
  if (color.a < cutoff)
    discard;
#endif
#if defined(PHANTOM) && defined(SHADED)
  result = vec4(0.0, 0.0, 0.0, onPhantom(f));
#elif defined(PHANTOM)
  // Writing nothing as a colour also hides what a farther slice of the view has drawn.
  result = vec4(0.0);
#elif defined(BLENDED)
  result = vec4(color.rgb * color.a, color.a);
#else
  result = vec4(color.rgb, 1.0);
#endif
#ifdef HIDDEN
  result *= unhidden(AT_PIXEL(position));
#endif
}
