// glTF's metal-rough model, term by term as in Rendering/Software/Lighting.cs, which explains it.

// Each light's place, then its power.
uniform vec4 lights[2 * MAX_LIGHTS];
uniform int lightCount;
uniform vec4 ramp[MAX_RAMP];
uniform vec3 up, sky, ground, white;

// The camera's black, and its knee.
uniform vec4 black;

const float REFLECTANCE = 0.04, LEAST_ROUGHNESS = 0.08, MIRRORED_GAIN = 1.6;

struct Fragment {
  vec3 position, normal, color, emissive;
  float metallic, roughness, occlusion, curving, sunlit;
};

vec3 mirroredBy(Fragment f);

// Zero stays zero, where normalize is undefined.
vec3 unit(vec3 v) {
  return v * inversesqrt(max(dot(v, v), 1e-36));
}

vec3 towardsFirstLight(Fragment f) {
  return unit(lights[0].xyz - f.position * lights[0].w);
}

float fifthPower(float x) {
  return x * x * (x * x) * x;
}

vec3 fresnel(vec3 specular, float grazing) {
  return specular * (1.0 - grazing) + grazing;
}

vec3 shade(Fragment f) {
  vec3 ray = normalize(f.position), albedo = f.color * f.color;
  vec3 diffuse = albedo * (1.0 - f.metallic), specular = mix(vec3(REFLECTANCE), albedo, f.metallic);
  float rough = max(f.roughness, LEAST_ROUGHNESS), facing = max(-dot(f.normal, ray), 0.01);

  float upward = dot(f.normal, up), mirroredUp = (2.0 * facing * upward + dot(ray, up)) / (2.0 * rough);
  float grazing = fifthPower(1.0 - facing) * (1.0 - rough) * (1.0 - rough);
#ifdef SURROUNDED
  vec3 mirrored = mirroredBy(f);
  mirrored *= mirrored * MIRRORED_GAIN / (white * white);
#else
  vec3 mirrored = mix(ground, sky, clamp(0.5 * mirroredUp + 0.5, 0.0, 1.0)) * MIRRORED_GAIN;
#endif
  vec3 ambient = diffuse * mix(ground, sky, 0.5 * upward + 0.5) + mirrored * fresnel(specular, grazing);
  vec3 sum = f.emissive * f.emissive + ambient * f.occlusion;

  float alpha = rough * rough;
  for (int i = 0; i < lightCount; i++) {
    vec3 towards = lights[2 * i].xyz - f.position * lights[2 * i].w;
    float falloff = 1.0 / max(dot(towards, towards), 1e-20);
    towards *= sqrt(falloff);
    vec3 halfway = unit(towards - ray);
    float lit = max(dot(f.normal, towards), 0.0), aligned = max(dot(f.normal, halfway), 0.0);
    float spread = aligned * aligned * (alpha * alpha - 1.0) + 1.0;
    float masking = mix(2.0 * lit * facing, lit + facing, alpha);
    float highlight = alpha * alpha / (2.0 * spread * spread * masking);
    vec3 reflected = fresnel(specular, fifthPower(max(1.0 - dot(halfway, towards), 0.0))) * highlight + diffuse;
    sum += reflected * lights[2 * i + 1].rgb * (lit * falloff * (i == 0 ? f.sunlit : 1.0));
  }

  vec3 toned = min(mix(black.rgb, white, sqrt(max(sum, 0.0))), 100.0), over = max(toned - black.w, 0.0);
  return min(toned, black.w) + over * (1.0 - black.w) / (over + (1.0 - black.w) + 1e-6);
}
