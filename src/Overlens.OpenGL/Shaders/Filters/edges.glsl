vec4 apply() {
  vec4 north = at(0, -1), south = at(0, 1), west = at(-1, 0), east = at(1, 0);
  vec4 falling = at(1, 1) - at(-1, -1), rising = at(1, -1) - at(-1, 1);
  vec4 change = p[1].y > 0.0
    ? abs(north + south + west + east - 4.0 * at(0, 0))
    : abs(2.0 * (east - west) + falling + rising) + abs(2.0 * (south - north) + falling - rising);
  return line(float(dot(change.rgb, vec3(30.0, 59.0, 11.0)) > p[1].x));
}
