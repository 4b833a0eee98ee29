// Where a direction is in the frame, from the table of Rendering/Reflections/LensTable.cs.

#if defined(BACKDROP) || defined(HIDDEN)
uniform sampler2D lensTable;

// Its decoding, and its scale.
uniform vec4 decoding;

// Filtering would round the high bytes, so the four texels are mixed here.
vec2 placeInFrame(vec3 direction) {
  vec2 last = vec2(textureSize(lensTable, 0) - 1);
  vec2 place = clamp((0.5 + decoding.w * direction.xy / max(1.0 + direction.z, 1e-3)) * (last + 1.0) - 0.5, vec2(0.0), last - 1e-3);
  ivec2 first = ivec2(place);
  vec4 upper = mix(texelFetch(lensTable, first, 0), texelFetch(lensTable, first + ivec2(1, 0), 0), fract(place.x));
  vec4 lower = mix(texelFetch(lensTable, first + ivec2(0, 1), 0), texelFetch(lensTable, first + 1, 0), fract(place.x));
  vec4 bytes = mix(upper, lower, fract(place.y));
  return bytes.rb * decoding.x + bytes.ga * decoding.y + decoding.z;
}
#endif
