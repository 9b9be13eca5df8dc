// The terrain as a block cut out of the ground, with its beds of rock in section.

uniform float lowest;
uniform float heightRange;

varying vec3 vPoint;
varying vec3 vRay;
varying vec3 vNormal;
varying float vTop;

void main() {
  vec3 point = vPoint;
  float height = point.y / exaggeration;
#ifdef MAP
  vec3 light = vec3(0.2, 0.21, 0.23) * (1.0 + 0.4 * dot(vNormal, sunDirection));
#else
  // Beds follow the ground a little, as folded ones would.
  vec2 section = vec2(point.x + point.z, height - 0.12 * vTop / exaggeration) / heightRange;
  vec4 beds = land_detailAt(LAND_MOTTLE, section * vec2(0.012, 0.45));
  vec4 grain = land_detailAt(LAND_MOTTLE, section * vec2(0.7, 2.0));
  vec3 colour = 0.7 * land_bedRock(height + 0.03 * heightRange * beds.z);
  colour *= exp(0.17 * beds.w + 0.05 * grain.w);
  colour *= mix(0.45, 1.0, smoothstep(0.0, 0.03 * heightRange * exaggeration, vTop - point.y));
  vec3 light = colour * (lightOn(vNormal, 0.6, 1.0) + 0.1 * sunLight);
#endif
  light = throughHaze(light, hazeAlong(vRay));
#if defined(OUTDOORS) || (defined(WATER) && !defined(MAP))
  // The foot of the wall is lost in the mist, or under the sea.
  vec3 direction = normalize(vRay);
  vec2 cloud = billows(mistPoint(rayToFloor(direction)));
  float depth = lowest * exaggeration > floorHeight ? lowest * exaggeration - floorHeight : 0.3 * abs(vTop - floorHeight) + 1e-3;
  float clear = smoothstep(0.0, depth * exp(0.3 * cloud.x), min(point.y, vTop) - floorHeight);
  light = mix(surroundings(direction, cloud), light, eyeHeight < waterHeight ? 0.0 : clear);
#endif
  gl_FragColor = develop(light);
}
