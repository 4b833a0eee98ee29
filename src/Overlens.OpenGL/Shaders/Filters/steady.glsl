vec4 apply() {
  vec3 around = vec3(0.0);
  for (int y = -1; y <= 1; y++) {
    for (int x = -1; x <= 1; x++)
      around += at(x, y).rgb - sideAt(here + ivec2(x, y));
  }

  vec4 own = at(0, 0);
  vec3 before = sideAt(here), most = max(abs(around) / 9.0, abs(own.rgb - before) * p[0].y);
  return vec4(mix(before, own.rgb, clamp(2.0 * max(most.r, max(most.g, most.b)) / p[0].x - 2.0, 0.0, 1.0)), own.a);
}
