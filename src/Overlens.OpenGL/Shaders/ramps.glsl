// Toon and Gooch ramps, as in Styles/Paint.cs, which also says how RAMP, an array of vec4, holds them.

vec3 toon(float light, vec3 own) {
  int count = int(RAMP[0].x);
  vec3 color = RAMP[1 + 2 * count].rgb + own * RAMP[1 + 2 * count].w;
  for (int i = count - 1; i >= 0; i--)
    color = mix(color, RAMP[1 + 2 * i].rgb + own * RAMP[1 + 2 * i].w, clamp((light - RAMP[2 + 2 * i].x) / RAMP[0].y + 0.5, 0.0, 1.0));
  return color;
}

vec3 gooch(float warmth, vec3 own) {
  return mix(min(RAMP[0].rgb + own * RAMP[0].w, 1.0), min(RAMP[1].rgb + own * RAMP[0].w, 1.0), warmth);
}
