// The climate of the `earth` look. Any other look has the same everywhere, and its palette says it all.

uniform bool climatic;
// Over the terrain. looks/climate.ts states what it holds.
uniform sampler2D climateMap;
uniform float climateTile;

struct Climate {
  // Each from 0 to 1.
  float dry;
  float wooded;
  float frozen;
  // Noise that is large enough to be seen from orbit, in standard deviations.
  float mottle;
};

Climate climate = Climate(0.0, 1.0, 0.0, 0.0);
// How many metres the snow and the last trees lie above the look's own.
float snowRise = 0.0;
float treeRise = 0.0;

const float SNOW_LINE_SPAN = 8000.0;
const vec3 ICE_COLOUR = vec3(0.56, 0.6, 0.67);

// `size` is that of a pixel there.
void findClimate(vec3 place, float size) {
  vec2 point = place.xz / climateTile;
  float lod = log2(size * LAND_DETAIL_TEXELS / climateTile);
  vec4 large = detailAtLevel(LAND_MOTTLE, point, lod);
  vec4 small = detailAtLevel(LAND_MOTTLE, 8.0 * point + 0.03 * large.z, lod + 3.0);
  vec4 fine = detailAtLevel(LAND_MOTTLE, 64.0 * point + 0.04 * small.z, lod + 6.0);
  // The map is made of boxes and belts, whose edges the noise frays.
  vec2 fray = climateTile * (0.016 * vec2(large.w, large.z) + 0.004 * small.zw);
  vec4 texel = textureLod(climateMap, (place.xz + fray) / terrainExtent + 0.5, 0.0);
  float mottle = 0.6 * large.w + 0.5 * small.z + 0.4 * small.w + 0.35 * fine.z + 0.35 * fine.w;
  climate = Climate(texel.r, texel.b * (1.0 + 0.05 * mottle), above(texel.a - 0.5 + 0.06 * mottle, 0.04), mottle);
  snowRise = SNOW_LINE_SPAN * (texel.g - 0.5);
  // Even in the tropics, trees end at about 3,800 m.
  treeRise = min(snowRise - 150.0, 1000.0);
}

// What drought makes of soil or rock.
vec3 parched(vec3 colour) {
  vec3 sand = vec3(0.36, 0.245, 0.12) * exp(vec3(0.09, 0.13, 0.16) * climate.mottle);
  return mix(colour, sand * (0.6 + 2.2 * colour.g), smoothstep(0.15, 0.9, climate.dry));
}
