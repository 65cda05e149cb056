// The material: the usual metal and roughness model, under one light. It is on an item's mesh, or
// on a shape that is ray-cast.

/** Without a mesh, one triangle that covers the canvas. */
export const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 vertexNormal;
layout(location = 2) in vec4 vertexTangent;
layout(location = 3) in vec2 vertexUv;
uniform highp vec2 stretch;
uniform bool isMesh;
uniform mat3 turn;
uniform vec3 middle;
uniform vec2 pan;
uniform float radius, zoom;
out vec2 onCanvas, meshUv;
out vec3 meshNormal;
out vec4 meshTangent;
void main() {
  onCanvas = vec2(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0);
  vec3 seen = turn * (position - middle) / radius;
  gl_Position = isMesh ? vec4((zoom * seen.xy + pan) / stretch, -0.9 * seen.z, 1.0) : vec4(onCanvas, 0.0, 1.0);
  meshUv = vertexUv;
  meshNormal = turn * vertexNormal;
  meshTangent = vec4(turn * vertexTangent.xyz, vertexTangent.w);
}`;

export const FRAGMENT_SHADER = `#version 300 es
precision highp float;

uniform sampler2D albedo, normal, physical;
// From the canvas to the shape, which reaches from -1 to 1.
uniform vec2 stretch;
uniform vec3 toLight;
// Unless it is 0, the colour says which part is here, and which place of its picture.
uniform float pickedPart;
uniform bool isMesh, isSphere, isSkin, flipsGreen, hasCutOuts;
in vec2 onCanvas, meshUv;
in vec3 meshNormal;
in vec4 meshTangent;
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
vec3 bumped(mat3 rightDownOutward, vec2 uv) {
  vec3 stored = texture(normal, uv).agb * 2.0 - 1.0;
  if (flipsGreen) stored.y = -stored.y;
  return normalize(rightDownOutward * stored);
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

vec4 onScreen(vec3 light) {
  return vec4(pow(1.0 - exp(-1.2 * light), vec3(1.0 / 2.2)), 1.0);
}

vec4 onMesh() {
  vec3 outward = normalize(meshNormal);
  vec3 right = normalize(meshTangent.xyz);
  vec3 down = cross(right, outward) * meshTangent.w;
  vec3 facing = bumped(mat3(right, down, outward), meshUv);
  vec3 light = lit(surfaceAt(meshUv), gl_FrontFacing ? facing : -facing);
  if (hasCutOuts && !isSkin && texture(albedo, meshUv).a < 0.5) discard;
  if (pickedPart == 0.0) return onScreen(light);
  // Twelve bits for each of u and v.
  vec2 steps = floor(fract(meshUv) * 4096.0);
  vec2 high = floor(steps / 256.0);
  return vec4(steps - 256.0 * high, 16.0 * high.x + high.y, pickedPart) / 255.0;
}

vec4 onShape() {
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
  vec3 right = normalize(vec3(outward.z + 1e-4, 0.0, -outward.x));
  vec3 light = lit(surfaceAt(uv), bumped(mat3(right, cross(right, outward), outward), uv));
  float covered = clamp((1.0 - fromMiddle) / max(fwidth(fromMiddle), 1e-5), 0.0, 1.0);
  // Skin has its occlusion in alpha.
  if (hasCutOuts && !isSkin) covered *= smoothstep(0.3, 0.5, texture(albedo, uv).a);
  return covered * onScreen(light);
}

void main() {
  if (isMesh) color = onMesh();
  else color = onShape();
}`;
