vec4 apply() {
  vec2 place = (vec2(here) + 0.5) / p[0].x - 0.5;

  // Where a pixel lies on a reduced one exactly, rounding must not take the pair before.
  vec2 first = floor(place + 0.001), share = max(place - first, 0.0);
  vec4 own = at(0, 0), sum = vec4(0.0);
  for (int corner = 0; corner < 4; corner++) {
    vec2 next = vec2(corner & 1, corner >> 1), nearness = mix(1.0 - share, share, next);
    vec3 difference = sideAt(ivec2(first + next)) - own.rgb;
    float unlike = 1.0 + dot(difference, difference) * p[0].y;
    sum += vec4(difference, 1.0) * (nearness.x * nearness.y / (unlike * unlike));
  }

  return vec4(own.rgb + sum.rgb / sum.a, own.a);
}
