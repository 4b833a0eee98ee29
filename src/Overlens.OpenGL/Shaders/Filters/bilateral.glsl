vec4 apply() {
  vec4 own = at(0, 0), sum = vec4(0.0);
  for (int y = -2; y <= 2; y++) {
    for (int x = -2; x <= 2; x++) {
      vec3 difference = at(x, y).rgb - own.rgb;
      float unlike = 1.0 + dot(difference, difference) * p[0].x;
      sum += vec4(difference, 1.0) / (unlike * unlike);
    }
  }

  return vec4(own.rgb + sum.rgb / sum.a, own.a);
}
