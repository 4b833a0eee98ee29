const ivec4 LINES[8] = ivec4[8](
  ivec4(2, 0, 4, 0), ivec4(2, 1, 4, 2), ivec4(1, 1, 3, 3), ivec4(1, 2, 2, 4),
  ivec4(0, 2, 0, 4), ivec4(-1, 2, -2, 4), ivec4(-1, 1, -3, 3), ivec4(-2, 1, -4, 2));

vec4 apply() {
  vec4 own = at(0, 0), total = vec4(0.0, 0.0, 0.0, 1e-7);
  for (int line = 0; line < 8; line++) {
    vec4 sum = vec4(0.0);
    for (int tap = 0; tap < 4; tap++) {
      ivec2 place = (tap < 2 ? LINES[line].xy : LINES[line].zw) * (1 - 2 * (tap & 1));
      vec3 difference = at(place.x, place.y).rgb - own.rgb;
      sum += vec4(difference, dot(difference, difference));
    }

    float rough = 1.0 + 0.2 * sum.a;
    total += vec4(sum.rgb, 1.0) / (rough * rough);
  }

  return vec4(own.rgb + 0.2 * total.rgb / total.a, own.a);
}
