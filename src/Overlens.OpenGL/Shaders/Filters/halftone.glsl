vec4 apply() {
  vec4 own = at(0, 0), printed = own;
  vec2 place = vec2(here);
  for (int channel = 0; channel < 3; channel++) {
    vec2 turn = p[1 + channel].xy;
    float spot = 0.5 * (ease(zigzag(dot(place, turn))) + ease(zigzag(place.y * turn.x - place.x * turn.y)));
    float amount = 1.0 - (p[0].y > 0.0 ? dot(own.rgb, LUMA) : own[channel]) / 255.0;
    printed[channel] = 255.0 * (1.0 - clamp((amount - spot) * p[0].x / 2.0 + amount, 0.0, 1.0));
  }

  return printed;
}
