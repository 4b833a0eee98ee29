const int TAPS = 4;
const float MOST_FROM_COLOR = 5.0;

vec4 apply() {
  int spacing = int(p[1].w);
  vec3 near = vec3(0.0), far = vec3(0.0);
  for (int y = -TAPS; y <= TAPS; y++) {
    for (int x = -TAPS; x <= TAPS; x++) {
      vec3 color = at(x * spacing, y * spacing).rgb;
      vec2 weights = p[2 + TAPS + x].xy * p[2 + TAPS + y].xy;
      near += color * weights.x;
      far += color * weights.y;
    }
  }

  float darker = dot(far - near, LUMA), response = darker + min(length(far - near - darker), darker * MOST_FROM_COLOR);
  return line(ease(max(response / p[1].x - 0.5, (p[1].y - dot(near, LUMA)) / p[1].z)));
}
