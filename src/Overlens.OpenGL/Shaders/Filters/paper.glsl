vec4 apply() {
  return at(0, 0) * vec4(sideAt(here) * p[0].x / 255.0 + 1.0 - p[0].x, 1.0);
}
