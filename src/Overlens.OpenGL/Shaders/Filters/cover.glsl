// Not for users: the drawn objects, which are the side picture, over the source, and an empty mask.

vec4 apply() {
  vec4 over = texelFetch(side, here, 0) * p[0].x;
  return vec4(at(0, 0).rgb * (1.0 - over.a) + 255.0 * over.rgb, 0.0);
}
