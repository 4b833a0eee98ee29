// Four bytes of the plane numbered PLANE, with the overlay on them. The overlay is converted to the frame's colours and
// not the other way, so what it does not cover keeps every bit.

uniform mat4 frameFromOverlay;
uniform ivec2 firstWord, lastPixel;
uniform bool replaces;
layout(location = 0) out vec4 result;

// The sample that a block of pixels shares. The last pixel of an odd row or column is its own partner.
vec4 covered(ivec2 p, ivec2 block) {
  vec4 sum = vec4(0.0);
  for (int y = 0; y < block.y; y++) {
    for (int x = 0; x < block.x; x++)
      sum += overlayAt(min(p + ivec2(x, y), lastPixel));
  }

  sum /= float(block.x * block.y);
  vec4 over = frameFromOverlay * vec4(sum.rgb, replaces ? 1.0 : sum.a), under = videoAt(p);
  float showing = under.a * (1.0 - over.a), total = showing + over.a;
  return over.a > 0.0 && p.x <= lastPixel.x ? vec4((under.rgb * showing + over.rgb) / total, replaces ? under.a : total) : under;
}

vec4 pixelAt(int x, int y) {
  return covered(ivec2(x, y), ivec2(1));
}

vec4 chromaAt(int x, int y) {
  return covered(ivec2(x, y) * CHROMA, CHROMA);
}

vec2 bytesOf565(vec4 color) {
  ivec3 bits = ivec3(clamp(color.rgb, 0.0, 1.0) * vec3(31.0, 63.0, 31.0) + 0.5);
  int word = bits.r << 11 | bits.g << 5 | bits.b;
  return vec2(word & 255, word >> 8) / 255.0;
}

void main() {
  int x = int(gl_FragCoord.x) + firstWord.x, y = int(gl_FragCoord.y) + firstWord.y;
#if defined(RGBA)
  result = pixelAt(x, y);
#elif defined(BGRA)
  result = pixelAt(x, y).bgra;
#elif defined(RGB24)
  vec4 a = pixelAt(4 * x / 3, y), b = pixelAt(4 * x / 3 + 1, y);
  result = x % 3 == 0 ? vec4(a.rgb, b.r) : x % 3 == 1 ? vec4(a.gb, b.rg) : vec4(a.b, b.rgb);
#elif defined(RGB565)
  result = vec4(bytesOf565(pixelAt(2 * x, y)), bytesOf565(pixelAt(2 * x + 1, y)));
#elif defined(YUYV)
  result = vec4(pixelAt(2 * x, y).x, pixelAt(2 * x + 1, y).x, chromaAt(x, y).yz).xzyw;
#elif PLANE == 0
  result = vec4(pixelAt(4 * x, y).x, pixelAt(4 * x + 1, y).x, pixelAt(4 * x + 2, y).x, pixelAt(4 * x + 3, y).x);
#elif defined(NV12)
  result = vec4(chromaAt(2 * x, y).yz, chromaAt(2 * x + 1, y).yz);
#elif defined(NV21)
  result = vec4(chromaAt(2 * x, y).zy, chromaAt(2 * x + 1, y).zy);
#else
  result = vec4(chromaAt(4 * x, y)[PLANE], chromaAt(4 * x + 1, y)[PLANE], chromaAt(4 * x + 2, y)[PLANE], chromaAt(4 * x + 3, y)[PLANE]);
#endif
}
