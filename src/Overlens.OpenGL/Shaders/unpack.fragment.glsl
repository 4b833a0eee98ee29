// The video as RGB, with an empty mask, for filters to start from.

uniform mat4 rgbFromFrame;
layout(location = 0) out vec4 result;

void main() {
  result = vec4((rgbFromFrame * vec4(videoAt(ivec2(gl_FragCoord.xy)).rgb, 1.0)).rgb, 0.0);
}
