// The premultiplied colour of a surface. The macros are those of Passes/SurfacePrograms.cs.

in vec3 position, normal;
in vec2 texCoord;
in vec4 tint;
uniform vec4 baseColor;
uniform vec3 emissive;
uniform float cutoff, metallic, roughness, normalScale;
uniform sampler2D colorMap, metalRoughMap, normalMap, occlusionMap, emissiveMap;
out vec4 result;

// Tilts a normal along the unit directions in which u rises and v falls on the triangle.
vec3 bend(vec3 unbent, vec3 bump, mat2 perTexel, float side) {
  vec3 across = dFdx(position), down = dFdy(position);
  vec3 alongU = across * perTexel[1].y - down * perTexel[0].y, againstV = across * perTexel[1].x - down * perTexel[0].x;
  float area = determinant(perTexel);
  vec3 sideways = area == 0.0 ? vec3(0.0) : (normalize(alongU) * bump.x + normalize(againstV) * bump.y) * (normalScale * sign(area) * side);
  return normalize(unbent * (bump.z - dot(sideways, unbent)) + sideways);
}

void main() {
  findPixel();
  vec2 at = AT_PIXEL(texCoord);
  mat2 perTexel = mat2(dFdx(texCoord), dFdy(texCoord));
  vec4 color = baseColor;
#ifdef VERTEXCOLORS
  color *= clamp(AT_PIXEL(tint), 0.0, 1.0);
#endif
#ifdef COLORMAP
  color *= sampleMap(colorMap, at, perTexel);
#endif

#ifdef LIT
  float side = gl_FrontFacing ? 1.0 : -1.0;
  Fragment f = Fragment(AT_PIXEL(position), normalize(AT_PIXEL(normal)) * side, color.rgb, emissive, metallic, roughness, 1.0);
#ifdef METALROUGHMAP
  vec4 metalRough = sampleMap(metalRoughMap, at, perTexel);
  f.roughness *= metalRough.g;
  f.metallic *= metalRough.b;
#endif
#ifdef OCCLUSIONMAP
  f.occlusion = sampleMap(occlusionMap, at, perTexel).r;
#endif
#ifdef EMISSIVEMAP
  f.emissive *= sampleMap(emissiveMap, at, perTexel).rgb;
#endif
#ifdef NORMALMAP
  f.normal = bend(f.normal, 2.0 * sampleMap(normalMap, at, perTexel).xyz - 1.0, perTexel, side);
#endif
  color.rgb = shade(f);
#endif

#ifdef MASKED
  if (color.a < cutoff)
    discard;
#endif
#if defined(PHANTOM)
  // Writing nothing as a colour also hides what a farther slice of the view has drawn.
  result = vec4(0.0);
#elif defined(BLENDED)
  result = vec4(color.rgb * color.a, color.a);
#else
  result = vec4(color.rgb, 1.0);
#endif
}
