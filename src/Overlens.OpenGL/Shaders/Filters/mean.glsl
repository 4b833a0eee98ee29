vec4 apply() {
  vec4 own = at(0, 0);
  vec4 sum = at(-1, -1) + at(0, -1) + at(1, -1) + at(-1, 0) + own + at(1, 0) + at(-1, 1) + at(0, 1) + at(1, 1);
  return vec4(sum.rgb / 9.0, own.a);
}
