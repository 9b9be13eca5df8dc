// What covers the ground where. The ground asks here, and so can trees that stand on it.

uniform float snowLine;
uniform float treeLine;
uniform float bareSlope;
uniform float grassCover;
uniform vec2 treeCover;
uniform float strayTrees;
uniform vec3 treeColour;
uniform vec2 treeShape;
// Over the terrain, with north in its first row: 1 where a photograph takes the landscape's place.
uniform sampler2D coverageMap;
uniform bool photographed;

// Tiles of the mottle map, in metres.
const float BROAD_TILE = 4700.0;
const float MIDDLE_TILE = 430.0;

// Simplex noise never repeats, and so hides that the maps do: one mask for damp, and one for cold.
vec2 masksAt(vec3 place) {
  return vec2(simplex(place.xz / 1900.0), simplex(place.zx / 830.0));
}

// The height stays outside: some GPUs keep a struct's members in 16 bits.
struct Site {
  vec3 normal;
  Relief relief;
  vec2 masks;
  // Texels of the mottle map.
  vec4 broad;
  vec4 middle;
};

vec2 broadPoint(vec3 place) {
  return place.xz / BROAD_TILE;
}

// Each scale is bent by the one above it, so no two of its tiles look alike.
vec2 middlePoint(vec3 place, vec4 broad) {
  return TURN * place.xz / MIDDLE_TILE + 0.09 * broad.z;
}

float photographShare(vec3 place) {
  if (!photographed) return 0.0;
  return smoothstep(0.65, 0.95, textureLod(coverageMap, place.xz / terrainExtent + 0.5, 0.0).r);
}

// Rise over run.
float slopeOf(vec3 normal) {
  return length(normal.xz) / max(normal.y, 0.05);
}

// The height that the site feels like: slopes that face north are colder, and ribs are blown bare.
float chillOf(float height, Site site) {
  float shift = 0.03 * site.masks.y + 0.011 * site.broad.w + 0.004 * site.middle.w;
  return height + heightRange * (shift - 0.07 * site.normal.z);
}

// Positive where rock is bare.
float barenessOf(float height, Site site) {
  float exposed = smoothstep(-0.2, 0.15, (height - snowLine - snowRise) / heightRange);
  float noise = 0.045 * site.broad.w + 0.045 * site.middle.w + 0.06 * site.masks.y;
  return slopeOf(site.normal) / bareSlope - 1.0 + 0.075 * site.relief.rib + 0.16 * exposed + noise;
}

// About -1 to 1.
float dampOf(Site site) {
  float hollow = -0.17 * site.relief.ridge - 0.13 * site.relief.rib;
  return hollow + 0.35 * site.masks.x + 0.16 * site.broad.w - 0.6 * site.normal.z;
}

// The share of the ground that trees stand on.
float woodsOf(float height, Site site) {
  float belowLine = (treeLine + treeRise - chillOf(height, site)) / heightRange - 0.012 * site.relief.rib;
  float cover = climate.wooded * mix(treeCover.x, treeCover.y, smoothstep(0.55, 0.95, (height - lowest) / heightRange));
  // Level valley floors are kept as meadows.
  float meadow = fadeOut(0.04, 0.2, slopeOf(site.normal)) * fadeOut(-0.8, 0.2, site.relief.ridge);
  float vigour = 2.0 * cover - 1.0 + 0.6 * dampOf(site) + 0.13 * site.middle.w - 0.9 * meadow;
  // A few strays grow wherever the soil and the cold allow.
  float room = min(7.0 * belowLine, 0.1 + 0.7 * strayTrees - 1.5 * barenessOf(height, site));
  float woods = max(smoothstep(-0.22, 0.3, vigour), strayTrees * min(4.0 * climate.wooded, 1.0) * (1.0 - meadow * cover)) * smoothstep(-0.22, 0.3, room);
  woods = woods * unpainted + 0.9 * painted(PAINT_WOODS);
  // A sea that is stored as level ground is drawn a little way up its shore: see shore.glsl.
  return woods * step(waterLevel + 1.0 + shoreCell * min(slopeOf(site.normal), 0.12), height);
}

// Stands differ in age and kind.
vec3 foliageOf(Site site) {
  float pale = 0.5 * site.broad.z + 0.6 * site.broad.w + 0.5 * site.middle.w - clamp(1.5 * dampOf(site), -1.0, 0.7);
  return treeColour * exp(vec3(0.19, 0.13, 0.04) * pale);
}

vec4 landscapeWoods(vec3 place, vec3 normal) {
  if (climatic) findClimate(place, 1.0);
  vec4 broad = detailAtLevel(LAND_MOTTLE, broadPoint(place), 0.0);
  vec4 middle = detailAtLevel(LAND_MOTTLE, middlePoint(place, broad), 0.0);
  Site site = Site(normal, reliefAt(place, 1e-3), masksAt(place), broad, middle);
  findPaint(place, 1.0, vec4(0.0));
  unpainted = photographShare(place) > 0.0 ? 0.0 : unpainted;
  return vec4(foliageOf(site), woodsOf(place.y, site));
}
