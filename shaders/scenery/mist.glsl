// Clouds, both overhead and as the sea of mist that the terrain stands in.

uniform float extent;
uniform float cloudCover;
uniform bool plainClouds;

// The thickness of cloud, in standard deviations, and its slope towards the sun.
vec2 billows(vec2 point) {
  vec4 large = land_detailAt(LAND_MOTTLE, point);
  if (plainClouds) return vec2(0.85 * large.z + 0.35 * large.w, 0.0);
  vec4 small = land_detailAt(LAND_MOTTLE, mat2(0.8, 0.6, -0.6, 0.8) * point * 2.7 + 0.02 * large.z);
  float nearerSun = land_detailAt(LAND_MOTTLE, point + 0.012 * sunDirection.xz).z;
  return vec2(0.85 * large.z + 0.3 * large.w + 0.22 * small.w, nearerSun - large.z + 0.2 * small.w);
}

vec2 mistPoint(vec3 toFloor) {
  return endOf(toFloor) / (1.3 * extent);
}

vec3 mist(vec2 cloud) {
  return 0.8 * skyLight + 0.12 * horizon + sunLight * max(0.12 + 0.035 * cloud.x - 0.09 * cloud.y, 0.0);
}
