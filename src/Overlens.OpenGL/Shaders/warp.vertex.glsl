// A vertex of the warp mesh.

layout(location = 0) in vec2 pixel;
layout(location = 1) in vec3 vertexRay;
uniform vec2 frameSize;
out vec3 ray;

void main() {
  ray = vertexRay;
  gl_Position = vec4(2.0 * (pixel + 0.5) / frameSize - 1.0, 0.0, 1.0);
}
