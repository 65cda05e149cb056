// The material: the usual metal and roughness model, under one light, on a shape that is ray-cast.

/** One triangle that covers the canvas. */
export const VERTEX_SHADER = `#version 300 es
out vec2 onCanvas;

void main() {
  onCanvas = vec2(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0);
  gl_Position = vec4(onCanvas, 0.0, 1.0);
}`;

export const FRAGMENT_SHADER = `#version 300 es
precision highp float;

uniform sampler2D albedo, normal, physical;
// From the canvas to the shape, which reaches from -1 to 1.
uniform vec2 stretch;
uniform vec3 toLight;
uniform bool isSphere, isSkin, flipsGreen, hasCutOuts;
in vec2 onCanvas;
out vec4 color;

const float PI = 3.14159265;
const vec3 TO_EYE = vec3(0.0, 0.0, 1.0);
const vec3 SKIN = vec3(0.55, 0.36, 0.28);

struct Surface {
  vec3 base;
  float metal, roughness, occlusion;
};

Surface surfaceAt(vec2 uv) {
  vec4 painted = texture(albedo, uv);
  vec3 values = texture(physical, uv).rgb;
  // The game works out the colour of skin from the character, which is not known here.
  if (isSkin) return Surface(SKIN, 0.0, 0.5, painted.a);
  return Surface(painted.rgb, values.r, values.g, values.b);
}

// X is in alpha, and Y points down the picture, as in DirectX.
vec3 bumped(vec3 outward, vec2 uv) {
  vec3 stored = texture(normal, uv).agb * 2.0 - 1.0;
  if (flipsGreen) stored.y = -stored.y;
  vec3 right = normalize(vec3(outward.z + 1e-4, 0.0, -outward.x));
  return normalize(mat3(right, cross(right, outward), outward) * stored);
}

vec3 lit(Surface surface, vec3 facing) {
  vec3 halfway = normalize(toLight + TO_EYE);
  float lightCosine = max(dot(facing, toLight), 0.0);
  float eyeCosine = max(dot(facing, TO_EYE), 1e-3);
  float halfwayCosine = max(dot(facing, halfway), 0.0);

  float spread = pow(max(surface.roughness, 0.08), 2.0);
  float slope = halfwayCosine * halfwayCosine * (spread * spread - 1.0) + 1.0;
  float facets = spread * spread / (PI * slope * slope);
  float seen = 0.5 / mix(2.0 * lightCosine * eyeCosine, lightCosine + eyeCosine, spread);
  vec3 mirrored = mix(vec3(0.04), surface.base, surface.metal);
  vec3 fresnel = mix(mirrored, vec3(1.0), pow(max(1.0 - halfway.z, 0.0), 5.0));
  vec3 scattered = surface.base * (1.0 - surface.metal);
  vec3 direct = (scattered + PI * facets * seen * fresnel) * lightCosine;

  // The room is brighter on the light's side, which gives metal something to mirror.
  float room = 0.5 + 0.5 * dot(reflect(-TO_EYE, facing), toLight);
  vec3 around = 0.06 * scattered + (0.04 + 0.5 * room * room) * mirrored;
  return 1.7 * direct + around * surface.occlusion;
}

void main() {
  vec2 place = onCanvas * stretch;
  vec3 outward = TO_EYE;
  vec2 uv = 0.5 + 0.5 * vec2(place.x, -place.y);
  float fromMiddle = max(abs(place.x), abs(place.y));
  if (isSphere) {
    fromMiddle = length(place);
    place /= max(fromMiddle, 1.0);
    outward = vec3(place, sqrt(max(1.0 - dot(place, place), 1e-6)));
    uv = 0.5 + vec2(atan(outward.x, outward.z), -asin(clamp(outward.y, -1.0, 1.0))) / PI;
  }
  vec3 light = lit(surfaceAt(uv), bumped(outward, uv));
  float covered = clamp((1.0 - fromMiddle) / max(fwidth(fromMiddle), 1e-5), 0.0, 1.0);
  // Skin has its occlusion in alpha.
  if (hasCutOuts && !isSkin) covered *= smoothstep(0.3, 0.5, texture(albedo, uv).a);
  color = covered * vec4(pow(1.0 - exp(-1.2 * light), vec3(1.0 / 2.2)), 1.0);
}`;
