// One pass of the camera's blur, as in Rendering/Software/SoftLayer.cs. Each tap is an offset and a weight.

uniform sampler2D source;
uniform vec4 taps[MOST_TAPS];
uniform int tapCount;
uniform ivec2 firstPixel, lastPixel;
layout(location = 0) out vec4 result;

void main() {
  vec4 sum = vec4(0.0);
  for (int i = 0; i < tapCount; i++)
    sum += taps[i].z * texelFetch(source, clamp(ivec2(gl_FragCoord.xy) + ivec2(taps[i].xy), firstPixel, lastPixel), 0);
  result = sum;
}
