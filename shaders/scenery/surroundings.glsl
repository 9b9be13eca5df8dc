// What lies around the terrain. The sea goes on beyond those parts of the border that are under water.
// Where the land goes on, nothing is known of it, and mist stands in.

// border.ts states what this holds.
uniform sampler2D borderLandMap;
uniform vec2 halfExtent;
uniform vec3 skyIrradiance;

// The share of land on the border nearest to a point, over a stretch that grows with the distance.
// `noise` frays its edge.
float landBeside(vec2 point, float noise) {
  vec2 nearest = clamp(point / halfExtent, -1.0, 1.0);
  float away = distance(point, nearest * halfExtent) / extent;
  float halfway = (nearest.x + nearest.y + 2.0) / 8.0;
  float around = nearest.x > nearest.y ? halfway : 1.0 - halfway;
  float stretch = min(0.1 * away, 0.05) * float(textureSize(borderLandMap, 0).x);
  return textureLod(borderLandMap, vec2(around + noise * min(0.07 * away, 0.02), 0.5), log2(max(stretch, 1.0))).r;
}

// The light from below the horizon, haze included. `cloud` is the billows at its mistPoint.
vec3 surroundings(vec3 direction, vec2 cloud) {
  vec3 toFloor = rayToFloor(direction);
#ifdef OUTDOORS
  vec3 light = mist(cloud);
#else
  vec3 light = vec3(0.002);
#endif
#ifdef WATER
  vec3 place = vec3(endOf(toFloor), waterHeight / exaggeration).xzy;
  float covered = eyeHeight < waterHeight ? 0.0 : smoothstep(0.05, 0.95, landBeside(place.xz, cloud.x));
  if (covered < 1.0) {
    vec3 sea = land_deepSea(place, direction, pixelAngle * length(toFloor), skyIrradiance);
    light = mix(sea, light, covered);
  }
#endif
  return throughHaze(light * daylightAt(toFloor), hazeAlong(toFloor));
}
