// The drawn layer at a pixel. With LOOK it is the blurred one, and gets its grain as in Rendering/Software/SoftLayer.cs.

uniform sampler2D overlay;

#ifdef LOOK
uniform sampler2D sharp, exact, noise;
uniform bool mixed;
uniform vec4 grain;
uniform ivec2 noiseStart;

vec4 overlayAt(ivec2 p) {
  vec4 own = texelFetch(overlay, p, 0);
  float matched = 1.0;
  if (mixed) {
    matched = max(1.0 - texelFetch(exact, p, 0).a / max(own.a, 1e-3), 0.0);
    own = mix(texelFetch(sharp, p, 0), own, matched);
  }

  vec4 random = texelFetch(noise, (p + noiseStart) % textureSize(noise, 0), 0) - 128.0 / 255.0;
  float amount = (sqrt(own.a * (2.0 - own.a)) * grain.x + own.g * grain.y) * matched;
  return vec4(own.rgb + (random.a * grain.z + random.rgb * grain.w) * amount, own.a);
}
#else
vec4 overlayAt(ivec2 p) {
  return texelFetch(overlay, p, 0);
}
#endif
