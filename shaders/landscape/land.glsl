// What is known of the terrain as a whole. Places are in its own frame: metres, not exaggerated.
// Directions and lit normals are along the terrain's axes, but measured as in the world.

uniform vec2 terrainExtent;
uniform float lowest;
uniform float heightRange;
uniform float waterLevel;
// The size of a cell if the heightmap stores its sea as level ground, and otherwise 0.
uniform float shoreCell;

#ifdef SCARP_GLOBE
// globe.glsl finds it for each pixel.
vec3 sunDirection;
#else
uniform vec3 sunDirection;
#endif
// What a white surface gives back of a light's intensity, and what it makes of the sun when facing it.
uniform float whiteReflectance;
uniform vec3 sunLight;
uniform bool sunCastsShadows;
uniform float cloudCover;

// survey/relief.ts and shadow-heights.ts state what these hold.
uniform sampler2D reliefMap;
uniform sampler2D shadowHeightMap;
uniform vec4 surveyPlacement;
uniform float surveySpacing;
uniform float surveyDatum;
// Between which distances from its middle the survey fades out, and how far it holds even there.
uniform vec2 surveyRim;
uniform float surveyTrust;

// detail/maps.ts states what these hold.
uniform mediump sampler2DArray detailMaps;

// Turns each scale of a map against the next, so that their grids never line up.
const mat2 TURN = mat2(0.8, 0.6, -0.6, 0.8);

// Rises from 0 to 1 as `value` goes from -width to width.
float above(float value, float width) {
  return smoothstep(-width, width, value);
}

// Falls from 1 to 0 as `value` goes from `low` to `high`. smoothstep is undefined for swapped edges.
float fadeOut(float low, float high, float value) {
  return 1.0 - smoothstep(low, high, value);
}

// A texel of a detail map, in standard deviations: two slopes, a brightness and a height.
vec4 decodeDetail(vec4 texel) {
  return (texel * 255.0 - 128.0) / 40.0;
}

vec4 detailAtLevel(int map, vec2 point, float lod) {
  return decodeDetail(textureLod(detailMaps, vec3(point, map), lod));
}

vec4 detailAt(int map, vec2 point) {
  return decodeDetail(texture(detailMaps, vec3(point, map)));
}

vec2 surveyPoint(vec3 place) {
  return place.xz * surveyPlacement.xy + surveyPlacement.zw;
}

float surveyedShare(vec2 point) {
  vec2 fromMiddle = abs(point - 0.5);
  return surveyTrust * fadeOut(surveyRim.x, surveyRim.y, max(fromMiddle.x, fromMiddle.y));
}

struct Relief {
  // The share of the sky in sight.
  float openness;
  // Positive on ribs and negative in gullies; and the same for whole ridges and valleys.
  float rib;
  float ridge;
  // 1 where the ground is as level as water.
  float level;
};

// `size` is that of a pixel there.
Relief reliefAt(vec3 place, float size) {
  const vec4 UNKNOWN = vec4(255, 128, 128, 255) / 255.0;
  vec2 point = surveyPoint(place);
  vec4 texel = mix(UNKNOWN, textureLod(reliefMap, point, log2(size / surveySpacing)), surveyedShare(point));
  return Relief(texel.r, decodeDetail(texel).g, decodeDetail(texel).b, texel.a);
}

// The share of the sun that other ground leaves in sight.
float sunPastGround(vec3 place) {
  vec2 point = surveyPoint(place);
  vec2 shadow = textureLod(shadowHeightMap, point, 0.0).rg;
  float clearance = (place.y - surveyDatum) / surveySpacing - shadow.x;
  // The survey misses what lies between its samples, so a caster close by is given little trust.
  float doubt = 0.6 / (1.0 + 0.4 * shadow.y);
  float sun = above(clearance + doubt, 0.08 + 0.7 * doubt + 0.006 * shadow.y);
  // Beyond the border, its shadows would run on for ever.
  return max(sun, 1.0 - surveyedShare(point));
}

float landscapeSun(vec3 place) {
  if (!sunCastsShadows) return 1.0;
  float sun = sunPastGround(place);
  if (cloudCover == 0.0) return sun;
  vec4 texel = detailAtLevel(LAND_MOTTLE, TURN * place.xz / 31000.0 + 0.3, 1.0);
  float cloud = 0.9 * texel.z + 0.45 * texel.w;
  return sun * (1.0 - 0.62 * min(8.0 * cloudCover, 1.0) * above(cloud - 2.6 + 3.2 * cloudCover, 0.4));
}
