vec4 apply() {
  vec4 own = at(0, 0);
  float grown = 0.0;
  for (int y = -1; y <= 1; y++)
    grown = max(max(grown, at(-1, y).a), max(at(0, y).a, at(1, y).a));
  return vec4(mix(own.rgb, 255.0 * p[0].rgb, (grown - own.a) / max(255.0 - own.a, 1.0)), grown);
}
