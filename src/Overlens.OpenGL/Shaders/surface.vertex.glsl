// Takes a mesh's vertex to the camera's frame, and into a view.

layout(location = 0) in vec3 vertexPosition;
layout(location = 1) in vec3 vertexNormal;
layout(location = 2) in vec2 vertexTexCoord;
layout(location = 3) in vec4 vertexColor;
layout(location = 4) in vec2 vertexSecondTexCoord;
uniform mat4 cameraFromMesh, normalMatrix, clipFromCamera;
out vec3 position, normal;
out vec2 texCoord, secondTexCoord;
out vec4 tint;

void main() {
  position = (cameraFromMesh * vec4(vertexPosition, 1.0)).xyz;
  vec3 turned = mat3(normalMatrix) * vertexNormal;
  normal = turned * inversesqrt(max(dot(turned, turned), 1e-36));
  texCoord = vertexTexCoord;
  secondTexCoord = vertexSecondTexCoord;
  tint = vertexColor;
  gl_Position = clipFromCamera * vec4(position, 1.0);
}
