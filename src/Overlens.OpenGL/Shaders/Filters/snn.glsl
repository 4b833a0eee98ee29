vec3 nearer(vec3 center, int x, int y) {
  vec3 a = at(x, y).rgb, b = at(-x, -y).rgb;
  float toA = dot(abs(a - center), vec3(1.0)), toB = dot(abs(b - center), vec3(1.0));
  return toA < toB ? a : toB < toA ? b : center;
}

vec4 apply() {
  vec4 own = at(0, 0);
  return vec4((nearer(own.rgb, 1, 0) + nearer(own.rgb, 0, 1) + nearer(own.rgb, 1, 1) + nearer(own.rgb, 1, -1)) / 4.0, own.a);
}
