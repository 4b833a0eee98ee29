float stepped(float value, float size) {
  float place = value / size, below = floor(place);
  return (below + ease((place - below - 0.5) * p[0].z + 0.5)) * size;
}

vec4 apply() {
  vec4 own = at(0, 0);
  float luma = dot(own.rgb, LUMA), red = stepped((own.r - luma) * p[0].w, p[0].y), blue = stepped((own.b - luma) * p[0].w, p[0].y);
  luma = stepped(luma + luma * (255.0 - luma) * p[1].x / 255.0, p[0].x);
  return vec4(luma + red, luma - (red * LUMA.r + blue * LUMA.b) / LUMA.g, luma + blue, own.a);
}
