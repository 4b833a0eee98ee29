vec4 apply() {
  vec4 own = at(0, 0);
  vec2 place = vec2(here) / p[1].x;
  float darkness = 1.0 - dot(own.rgb, LUMA) / 255.0, clear = 1.0 - own.a / 255.0;
  for (int i = 3; i < 7; i++) {
    float across = dot(place, p[i].xy) + p[i].w, along = place.y * p[i].x - place.x * p[i].y;
    across += ease(zigzag(along / p[1].z + 0.37 * across)) * p[1].y;
    float width = clamp((darkness - p[i].z) / p[2].y, 0.0, 1.0) * p[2].x * p[1].x;
    clear *= 1.0 - clamp(0.5 * (width + 1.0 - zigzag(across) * p[1].x), 0.0, min(width, 1.0));
  }

  return line(1.0 - clear);
}
