// Not for users: the mean of each square of p[0].x pixels a side.

vec4 apply() {
  int factor = int(p[0].x);
  vec4 sum = vec4(0.0);
  here *= factor;
  for (int y = 0; y < factor; y++) {
    for (int x = 0; x < factor; x++)
      sum += at(x, y);
  }

  return sum / float(factor * factor) + 0.001;
}
