// The frame's pixel, as seen from the texel of a view that is being shaded. A texel that is shaded as at its pixel's
// centre, with its pixel's footprint, comes through the warp as sharp as if it had been drawn in place.

#ifdef WARPED
uniform sampler2D grid;
uniform vec2 cellsPerTexel, firstCell;

// The grid holds larger numbers where the lens sees nothing.
const float UNSEEN = 1e8;

mat2 texelsPerPixel = mat2(2.0);
vec2 toCenter = vec2(0.0);

void findPixel() {
  vec2 place = gl_FragCoord.xy * cellsPerTexel + firstCell;
  ivec2 cell = clamp(ivec2(place), 0, GRID_CELLS - 1);
  vec2 share = place - vec2(cell);
  vec2 a = texelFetch(grid, cell, 0).xy, b = texelFetch(grid, cell + ivec2(1, 0), 0).xy;
  vec2 c = texelFetch(grid, cell + ivec2(0, 1), 0).xy, d = texelFetch(grid, cell + ivec2(1, 1), 0).xy;
  vec2 across = mix(b - a, d - c, share.y), down = mix(c - a, d - b, share.x);
  mat2 pixelsPerTexel = mat2(across * cellsPerTexel.x, down * cellsPerTexel.y);
  if (a.x + b.x + c.x + d.x < UNSEEN && determinant(pixelsPerTexel) > 1e-6) {
    vec2 pixel = a + (b - a) * share.x + down * share.y;
    texelsPerPixel = inverse(pixelsPerTexel);
    toCenter = texelsPerPixel * (round(pixel) - pixel);
  }
}

vec4 sampleMap(sampler2D map, vec2 at, mat2 perTexel) {
  mat2 perPixel = perTexel * texelsPerPixel;
  return textureGrad(map, at, perPixel[0], perPixel[1]);
}
#else
const mat2 texelsPerPixel = mat2(1.0);

void findPixel() {}

vec4 sampleMap(sampler2D map, vec2 at, mat2 perTexel) {
  return texture(map, at);
}
#endif

#ifdef SNAPPED
#define AT_PIXEL(value) (value + dFdx(value) * toCenter.x + dFdy(value) * toCenter.y)
#else
#define AT_PIXEL(value) (value)
#endif
