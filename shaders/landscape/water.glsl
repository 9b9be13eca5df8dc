// Water is no mesh: whatever lies below its level is drawn as seen through it. So the shore is exact
// to the pixel, and has nothing to fight with for depth.

uniform bool eyeUnderWater;
// 1 over the Earth's radius on the globe, and otherwise 0.
uniform float curvature;
// The eye's place less whole periods of the waves, and its height above the water.
uniform vec3 eyeOverSea;
uniform vec3 eyePlace;

const float WAVE_PERIOD = 9100.0;

const vec3 WATER_COLOUR = vec3(0.006, 0.032, 0.052);

// The colour of a bed that lies `depth` metres down.
vec3 throughWater(vec3 bed, float depth) {
  return mix(WATER_COLOUR, bed, 0.75 * exp(-depth * vec3(0.42, 0.15, 0.13)));
}

// How a ray comes to the surface, and at what share of its way to the bed.
struct Crossing {
  vec3 direction;
  float share;
};

// Of the angle by which the sea's horizon lies below level.
float sineOfDip() {
  float height = max(eyeOverSea.y, 0.0) * curvature;
  return sqrt(height * (2.0 + height)) / (1.0 + height);
}

// Along a ray that leaves the eye at this sine above level. One that misses the sea ends at its horizon.
float rangeToSea(float rise) {
  float dip = sineOfDip();
  float fall = max(-rise, dip);
  return (1.0 / curvature + eyeOverSea.y) * dip * dip / (fall + sqrt(fall * fall - dip * dip) + 1e-9);
}

// The sea curves away, so a ray meets it less steeply than it left the eye.
vec3 directionAtSea(vec3 direction, float rise, float range) {
  float fall = clamp(-rise * (1.0 + eyeOverSea.y * curvature) - range * curvature, 0.0, 1.0);
  vec2 along = normalize(direction.xz + 1e-9) * sqrt(1.0 - fall * fall);
  return vec3(along.x, -fall, along.y);
}

#ifdef LAND_SKY
// Adds what the surface mirrors to the light from below it. `size` is that of a pixel there, and `sun`
// the sunlight that arrives.
vec3 withReflections(vec3 below, vec2 point, vec3 direction, float size, vec3 sun) {
  float lod = log2(size * LAND_DETAIL_TEXELS * inversesqrt(abs(direction.y) + 0.01));
  vec4 swell = detailAtLevel(LAND_MOTTLE, point / 1300.0, lod - log2(1300.0));
  vec4 ripples = detailAtLevel(LAND_MOTTLE, TURN * point / 140.0 + 0.03 * swell.z, lod - log2(140.0));
  vec2 waves = 0.025 * swell.xy + (0.06 + 0.015 * swell.z) * ripples.xy;
  vec3 normal = normalize(vec3(waves.x, 1.0, waves.y));
  vec3 mirrored = reflect(direction, normal);
  // Waves too small to see still tilt the mirror towards the higher, darker sky.
  mirrored = normalize(vec3(mirrored.x, abs(mirrored.y) + 0.08, mirrored.z));
  float fresnel = 0.03 + 0.75 * pow(1.0 - min(abs(dot(direction, normal)), 1.0), 5.0);
  float glint = pow(max(dot(mirrored, sunDirection), 0.0), 90.0);
  return mix(below, LAND_SKY(mirrored), fresnel) + (0.12 + fresnel) * glint * sun;
}

vec3 deepSea(vec3 place, vec3 direction, float size, vec3 skyIrradiance) {
  vec3 sun = sunLight * (eyeUnderWater ? 1.0 : landscapeSun(place));
  vec3 light = skyIrradiance * whiteReflectance + sun * max(sunDirection.y, 0.0);
  vec3 below = WATER_COLOUR * light;
  if (eyeUnderWater) return below;
  if (curvature == 0.0) return withReflections(below, place.xz, direction, size, sun);
  float range = rangeToSea(direction.y);
  vec3 open = withReflections(below, eyeOverSea.xz + range * direction.xz, directionAtSea(direction, direction.y, range), size, sun);
  if (climatic) findClimate(eyePlace, 1.0);
  return mix(open, ICE_COLOUR * light, climate.frozen);
}
#endif
