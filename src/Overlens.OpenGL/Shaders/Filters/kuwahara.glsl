vec4 apply() {
  vec4 total = vec4(0.0);
  for (int square = 0; square < 4; square++) {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < 9; i++) {
      vec3 color = at(i % 3 - 2 * (square & 1), i / 3 - (square & 2)).rgb;
      sum += vec4(color, dot(color, color));
    }

    float rough = 1.0 + (9.0 * sum.a - dot(sum.rgb, sum.rgb)) / 81.0;
    total += vec4(sum.rgb, 9.0) / (rough * rough);
  }

  return vec4(total.rgb / total.a, at(0, 0).a);
}
