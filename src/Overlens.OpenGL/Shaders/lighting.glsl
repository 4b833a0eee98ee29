// glTF's metal-rough model, term by term as in Rendering/Software/Lighting.cs, which explains it.

// Each light's place, then its power.
uniform vec4 lights[2 * MAX_LIGHTS];
uniform int lightCount;
uniform vec4 ramp[MAX_RAMP];
uniform vec3 up, sky, ground, white;

// The camera's black, and its knee.
uniform vec4 black;

uniform vec4 sheen;
uniform vec2 coat;
uniform bool glossy;

const float VARNISH = 0.04, LEAST_ROUGHNESS = 0.08, MIRRORED_GAIN = 1.6;

struct Fragment {
  vec3 position, normal, color, emissive, reflectance;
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

// The specular colour is that face on, and in alpha that edge on.
vec3 fresnel(vec4 specular, float grazing) {
  return mix(specular.rgb, specular.aaa, grazing);
}

vec3 reflectedBy(Fragment f, vec3 diffuse, vec4 specular, float rough, bool surrounded) {
  vec3 ray = normalize(f.position);
  float facing = max(-dot(f.normal, ray), 0.01);
  float upward = dot(f.normal, up), mirroredUp = (2.0 * facing * upward + dot(ray, up)) / (2.0 * rough);
  float grazing = fifthPower(1.0 - facing) * (1.0 - rough) * (1.0 - rough);
  vec3 mirrored = mix(ground, sky, clamp(0.5 * mirroredUp + 0.5, 0.0, 1.0));
#ifdef SURROUNDED
  if (surrounded) {
    mirrored = mirroredBy(f) / white;
    mirrored *= mirrored;
  }
#endif
  vec3 sum = (diffuse * mix(ground, sky, 0.5 * upward + 0.5) + mirrored * MIRRORED_GAIN * fresnel(specular, grazing)) * f.occlusion;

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

  return sum;
}

vec3 shade(Fragment f) {
  vec3 albedo = f.color * f.color;
  float most = max(f.reflectance.r, max(f.reflectance.g, f.reflectance.b));
  float aslant = 1.0 - max(-dot(f.normal, normalize(f.position)), 0.01);
  vec3 diffuse = albedo * (1.0 - (glossy ? most : f.metallic)) + 0.8 * sheen.rgb * mix(aslant * aslant, 0.5 * aslant + 0.3, sheen.a);
  vec4 specular = vec4(mix(f.reflectance, albedo, f.metallic), min(most / VARNISH + f.metallic, 1.0));
  vec3 sum = f.emissive * f.emissive + reflectedBy(f, diffuse, specular, max(f.roughness, LEAST_ROUGHNESS), true);
  if (coat.x > 0.0)
    sum += reflectedBy(f, vec3(0.0), vec4(vec3(VARNISH), 1.0) * coat.x, max(coat.y, LEAST_ROUGHNESS), false);
  vec3 toned = min(mix(black.rgb, white, sqrt(max(sum, 0.0))), 100.0), over = max(toned - black.w, 0.0);
  return min(toned, black.w) + over * (1.0 - black.w) / (over + (1.0 - black.w) + 1e-6);
}
