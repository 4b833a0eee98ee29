vec4 apply() {
  vec4 own = at(0, 0);
  return vec4(255.0 * toon((own.r + own.g + own.b) / 765.0, own.rgb / 255.0), own.a);
}
