// Cuts a tree out of its triangle: a conifer of drooping tiers, or a round crown.

varying vec3 vRay;
varying vec4 vCrown;
varying vec4 vColourAndSun;
varying vec4 vHaze;

const vec3 BARK_COLOUR = vec3(0.035, 0.025, 0.018);

void main() {
  vec2 at = vCrown.xy;
  float roundness = vCrown.z;
  vec2 point = at * mix(vec2(0.22, 0.5), vec2(0.25, 0.35), roundness) + vCrown.w * vec2(17.0, 43.0);
  vec4 twigs = land_detailAt(LAND_TURF, point);
  vec4 boughs = land_detailAt(LAND_MOTTLE, point * vec2(0.7, 1.0));

  float tiers = at.y * (11.0 + 6.0 * vCrown.w) + 1.6 * abs(at.x) + 0.4 * boughs.z + 0.13 * twigs.z + 0.2 * boughs.w;
  float tier = mix(fract(tiers), 0.5, smoothstep(0.15, 0.5, fwidth(tiers)));
  float width = (1.0 - at.y) * (1.0 - 0.5 * tier) * smoothstep(0.04, 0.15, at.y);
  float inCone = min(width - abs(at.x), 0.4);
  float inBall = 0.85 - length(vec2(at.x, 1.8 * at.y - 0.6)) + 0.08 * boughs.w;
  float inside = mix(inCone, inBall, roundness) + mix(0.075, 0.11, roundness) * twigs.z * mix(1.05 - at.y, 1.0, roundness);
  bool trunk = abs(at.x) < 0.05 * (0.8 - at.y) && roundness < 0.5;
  if (inside < 0.0 && !trunk) discard;

  vec3 toEye = -normalize(vRay);
  vec3 right = normalize(vec3(toEye.z, 0.0, -toEye.x) + 1e-6);
  float across = clamp(at.x / mix(1.05 - at.y, 1.0, roundness) + 0.15 * twigs.x, -1.0, 1.0);
  vec3 up = cross(toEye, right) * mix(0.45, 2.0 * at.y - 0.7, roundness);
  vec3 normal = normalize(right * across + toEye * sqrt(1.0 - 0.8 * across * across) + up);
  // Neighbours shade a tree's lower part, and each tier shades the top of the next.
  float open = mix(0.25, 1.0, smoothstep(0.0, 0.75, at.y)) * mix(1.45 - 1.25 * tier, 1.0, roundness);
  vec3 colour = inside < 0.0 ? BARK_COLOUR : vColourAndSun.rgb * exp(0.25 * twigs.z + 0.15 * boughs.w);
  float sun = vColourAndSun.a * open;
  vec3 light = colour * (lightOn(normal, sun, 0.25 + 0.75 * open) + 0.1 * sun * sunLight);
  gl_FragColor = develop(throughHaze(light, vHaze));
}
