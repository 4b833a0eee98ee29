// Reads the planes of a frame. Its pixel format is defined in capitals, and CHROMA is the pixels that share a sample.

uniform sampler2D plane0, plane1, plane2;

// A row's last word may reach beyond the texture, where a fetch is undefined.
vec4 texelOf(sampler2D plane, ivec2 p) {
  return texelFetch(plane, min(p, textureSize(plane, 0) - 1), 0);
}

// A pixel in the frame's own colours, RGB, YUV or grey, from 0 to 1, and its opacity.
vec4 videoAt(ivec2 p) {
#if defined(GRAY8)
  return vec4(texelOf(plane0, p).rrr, 1.0);
#elif defined(I420) || defined(I422) || defined(I444)
  return vec4(texelOf(plane0, p).r, texelOf(plane1, p / CHROMA).r, texelOf(plane2, p / CHROMA).r, 1.0);
#elif defined(NV12)
  return vec4(texelOf(plane0, p).r, texelOf(plane1, p / CHROMA).rg, 1.0);
#elif defined(NV21)
  return vec4(texelOf(plane0, p).r, texelOf(plane1, p / CHROMA).gr, 1.0);
#elif defined(YUYV)
  vec4 pair = texelOf(plane0, p / CHROMA);
  return vec4((p.x & 1) == 0 ? pair.r : pair.b, pair.ga, 1.0);
#elif defined(RGB565)
  ivec2 bytes = ivec2(texelOf(plane0, p).rg * 255.0 + 0.5);
  int word = bytes.x | bytes.y << 8;
  return vec4(vec3(word >> 11, word >> 5 & 63, word & 31) / vec3(31.0, 63.0, 31.0), 1.0);
#elif defined(RGB24)
  return vec4(texelOf(plane0, p).rgb, 1.0);
#elif defined(BGRA)
  return texelOf(plane0, p).bgra;
#else
  return texelOf(plane0, p);
#endif
}
