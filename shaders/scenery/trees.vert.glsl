// One triangle for each plot of woods.ts. It faces the eye, or collapses if no tree stands there.

uniform highp sampler2D plotMap;
// The metres within which the finest grid is whole.
uniform float plotReach;

varying vec3 vRay;
// Across from -1 to 1, and up from 0 to 1; how round the crown looks; and a number of its own.
varying vec4 vCrown;
varying vec4 vColourAndSun;
varying vec4 vHaze;

vec3 normalOf(vec4 plot) {
  vec2 lean = (vec2(floor(plot.w / 256.0), mod(plot.w, 256.0)) - 128.0) / 127.0;
  return vec3(lean.x, sqrt(max(1.0 - dot(lean, lean), 0.0)), lean.y);
}

// Where the shadow of a point falls, for a tree that faces the sun on a plane with this normal.
vec3 shadowOf(vec2 point, vec3 normal) {
  vec3 across = normalize(vec3(sunDirection.z, 0.0, -sunDirection.x) + 1e-6);
  vec3 lifted = across * point.x + vec3(0.0, point.y, 0.0);
  vec3 fallen = lifted - sunDirection * dot(lifted, normal) / max(dot(sunDirection, normal), 0.4);
  return fallen - normal * dot(fallen, normal);
}

void main() {
  int side = textureSize(plotMap, 0).x;
  int index = gl_VertexID / 3;
  vec4 plot = texelFetch(plotMap, ivec2(index % side, index / side), 0);
  float spread = exp2(float(index / (side * side)));
  vec3 foot = plot.xyz * vec3(1.0, exaggeration, 1.0) - eyeOnMap - eyeRounding;
  float range = length(foot);
  gl_Position = vec4(2.0, 2.0, 2.0, 1.0);
  float outward = range / (plotReach * spread);
  if (outward > 1.0) return;
  foot = rayOnMap(foot);
  range = length(foot);

  vec3 groundNormal = normalOf(plot);
  vec4 foliage = landscapeWoods(plot.xyz, groundNormal);
  vec2 chance = noiseRandom(ivec3(floor(plot.xz * 4.0), 0));
  float woods = foliage.a;
  if (chance.x >= woods * woods) return;

  float treeHeight = land_treeShape.x;
  float treeRoundness = land_treeShape.y;
  // Stands differ in age.
  float age = 1.0 + 0.07 * land_detailAt(LAND_MOTTLE, plot.xz / 430.0).z;
  // Trees sink away one by one towards a grid's edge, and step aside for the eye.
  float height = treeHeight * (0.45 + 0.55 * chance.y) * (0.6 + 0.4 * woods) * age * pow(spread, 0.15);
  height *= fadeOut(0.85, 1.0, outward + 0.35 * fract(37.0 * chance.y));
  height *= smoothstep(0.6, 1.0, length(foot + vec3(0.0, 0.5 * height, 0.0)) / treeHeight);
#ifdef TREE_SHADOW
  float fromAbove = 0.0;
#else
  float fromAbove = smoothstep(0.55, 0.95, abs(foot.y) / range);
#endif
  float radius = height * mix(0.24, 0.75, treeRoundness);

  vec3 right = normalize(vec3(-foot.z, 0.0, foot.x) + 1e-6);
  vec3 up = cross(right, foot / range);
  // The triangle is larger than a round crown by as much as it takes to hold it.
  float roundness = max(treeRoundness, fromAbove);
  int corner = gl_VertexID % 3;
  vec2 crown = corner == 2 ? vec2(0.0, 1.0 + 0.6 * roundness) : vec2(float(2 * corner - 1) * (1.1 + 0.55 * roundness), -0.06);
  vRay = foot + right * radius * crown.x;
  vRay += mix(vec3(0.0, height * crown.y, 0.0), vec3(0.0, 0.7 * height, 0.0) + up * radius * (2.0 * crown.y - 1.0), fromAbove);
#ifdef TREE_SHADOW
  vRay = foot + shadowOf(vec2(radius, height) * crown, exaggerated(groundNormal));
  // The ground is not quite the plane that the shadow lies in, so the shadow comes forward.
  vRay *= max(0.97 - 1.5 / range, 0.6);
#endif
  gl_Position = projectionMatrix * vec4(uprightInView * vRay, 1.0);

  float sun = landscapeSun(plot.xyz + vec3(0.0, 0.5 * height / exaggeration, 0.0));
  sun *= above(dot(exaggerated(groundNormal), sunDirection) - 0.1, 0.3);
  vec3 tint = exp(vec3(0.9, 0.65, 0.3) * (fract(91.0 * chance.y) - 0.45));
  vCrown = vec4(crown, roundness, chance.y);
  vColourAndSun = vec4(0.85 * foliage.rgb * tint, sun);
  vHaze = hazeAlong(foot);
}
