// The ground under a pixel, from the tiles alone. The patch that covers the pixel plays no part, so
// shading has no seams at patch borders and does not change with the tessellation.

uniform highp sampler2DArray scarpSlopes;
uniform highp sampler2D scarpPages;
uniform float scarpSlopeKnee;

// The rows of scarpPages.
const int SCARP_HEIGHT_PAGES = 0;
const int SCARP_COLOUR_PAGES = 1;
const int SCARP_OVERLAY_PAGES = 2;

// The pixel's column and row are the sum of these, which one float would have too few digits for.
// The first is a whole number, and the second is small near the camera.
vec2 scarpBase;
vec2 scarpCell;

// Unlike exp2, this is exact everywhere.
float scarpPowerOfTwo(int exponent) {
  return intBitsToFloat(127 + exponent << 23);
}

// Moves up from a tile to the finest that is shown in its place. Returns that one's layer, its
// parent's, and how far it has faded in over its parent. page-table.ts states the layout.
vec3 scarpPage(int row, inout int level, inout vec2 tile) {
  vec4 page;
  for (int tries = 0; ; tries++) {
    ivec4 hash = ivec4(tile, level, tries) * SCARP_PAGE_HASH;
    page = texelFetch(scarpPages, ivec2(hash.x + hash.y + hash.z + hash.w & SCARP_PAGE_SLOTS - 1, row), 0);
    if (page.xy == vec2(tile.x + scarpPowerOfTwo(level), tile.y) || level == 0) break;
    if (page.x == 0.0) {
      level--;
      tile = floor(0.5 * tile);
      tries = -1;
    }
  }
  return vec3(floor(page.z), 256.0 * fract(page.z), page.w);
}

// The tiles of a level to one cell, in a pyramid that lines up with that of the heights.
float scarpTilesPerCell(int level) {
  return scarpPowerOfTwo(level - SCARP_FINEST_LEVEL) / float(SCARP_TILE_CELLS);
}

vec2 scarpTileAt(int level) {
  float scale = scarpTilesPerCell(level);
  vec2 tile = floor(scarpBase * scale) + floor(fract(scarpBase * scale) + scarpCell * scale);
  // The last sample is also the first of a tile that does not exist.
  return min(tile, ceil(vec2(scarpLastSample) * scale) - 1.0);
}

// The pixel's place in a tile, from 0 to 1.
vec2 scarpPlaceIn(int level, vec2 tile) {
  float scale = scarpTilesPerCell(level);
  return (scarpBase * scale - tile) + scarpCell * scale;
}

// Returns how many levels above the finest lie texels `size` times its own, and sets that level's
// weight against the next. Only the end of each octave mixes two levels, so most pixels read one.
int scarpLevelsUp(float size, int finest, out float weight) {
  size = clamp(size, 1.0, float(1 << finest));
  int levels = (floatBitsToInt(size) >> 23) - 127;
  weight = min(8.0 - 4.0 * size * scarpPowerOfTwo(-levels), 1.0);
  return levels;
}

vec3 scarpTapSlopes(vec2 texel, float layer) {
  const float TEXEL = 1.0 / float(SCARP_TILE_CELLS + 1 + 2 * SCARP_APRON);
  return textureLod(scarpSlopes, vec3(texel * TEXEL, layer), 0.0).rgb;
}

// Bilinear filtering shows the grid when it is magnified, so there it turns into a quadratic B-spline.
// That is the plain mean of four bilinear taps, at 1/4 + d² to each side, for a point d from the
// centre of its texel. `place` is as scarpPlace.
vec3 scarpSmoothSlopes(vec3 place, float layer) {
  const float SMOOTH_FROM = 0.5 / (SCARP_SLOPE_PIXELS * float(SCARP_TILE_CELLS));
  vec2 at = place.xy * float(SCARP_TILE_CELLS) + (float(SCARP_APRON) + 0.5);
  vec2 d = fract(at) - 0.5;
  vec2 reach = (0.25 + d * d) * clamp(2.0 - place.z * (2.0 / SMOOTH_FROM), 0.0, 1.0);
  vec2 a = at - reach;
  vec3 slopes = scarpTapSlopes(a, layer);
  if (reach.x > 0.0) {
    vec2 b = at + reach;
    slopes += scarpTapSlopes(vec2(b.x, a.y), layer) + scarpTapSlopes(vec2(a.x, b.y), layer);
    slopes = 0.25 * (slopes + scarpTapSlopes(b, layer));
  }
  return slopes;
}

// Where a pixel reads the heights: the tile and its level, the pixel's place and size in that tile,
// the layers of the tile and its parent, and the tile's weight against the parent.
vec2 scarpTile;
int scarpTileLevel;
vec3 scarpPlace;
vec2 scarpLayers;
float scarpWeight;

void scarpLookUp(float pixelCells) {
  float weight;
  int wanted = SCARP_FINEST_LEVEL - scarpLevelsUp(pixelCells * SCARP_SLOPE_PIXELS, SCARP_FINEST_LEVEL, weight);
  scarpTileLevel = wanted;
  scarpTile = scarpTileAt(wanted);
  vec3 page = scarpPage(SCARP_HEIGHT_PAGES, scarpTileLevel, scarpTile);
  scarpPlace = vec3(scarpPlaceIn(scarpTileLevel, scarpTile), pixelCells * scarpTilesPerCell(scarpTileLevel));
  scarpLayers = page.xy;
  scarpWeight = scarpTileLevel == wanted ? weight * page.z : page.z;
}

vec3 scarpPlaceInParent() {
  return 0.5 * scarpPlace + vec3(fract(0.5 * scarpTile), 0);
}

// The slopes east and south, and the share of nodata.
vec3 scarpGroundSlopes() {
  vec3 texel = scarpSmoothSlopes(scarpPlace, scarpLayers.x);
  if (scarpWeight < 1.0) {
    texel = mix(scarpSmoothSlopes(scarpPlaceInParent(), scarpLayers.y), texel, scarpWeight);
  }
  // slopes.ts states this code.
  vec2 share = texel.rg * (1023.0 / 511.0) - 1.0;
  return vec3(scarpSlopeKnee * share / max(1.0 - abs(share), 1e-3), texel.b);
}

float scarpSampleHeights(int level, vec2 tile, vec2 place, float layer) {
  vec2 last = (vec2(scarpLastSample) * scarpTilesPerCell(level) - tile) * float(SCARP_TILE_CELLS);
  vec2 at = place * float(SCARP_TILE_CELLS);
  vec2 corner = min(floor(at), ceil(last) - 1.0);
  // The border cuts the last cell short.
  vec2 t = (at - corner) / min(last - corner, 1.0);
  ivec3 first = ivec3(ivec2(corner) + SCARP_APRON, layer);
  vec4 heights;
  for (int k = 0; k < 4; k++) heights[k] = texelFetch(scarpHeights, first + ivec3(k & 1, k >> 1, 0), 0).r;
  return mix(mix(heights.x, heights.y, t.x), mix(heights.z, heights.w, t.x), t.y);
}

// Unlike scarpPosition().y this does not change with the tessellation, so it suits tints and contours.
// It costs only in a shader that calls it.
float scarpHeight() {
  float height = scarpSampleHeights(scarpTileLevel, scarpTile, scarpPlace.xy, scarpLayers.x);
  if (scarpWeight < 1.0) {
    float parent = scarpSampleHeights(scarpTileLevel - 1, floor(0.5 * scarpTile), scarpPlaceInParent().xy, scarpLayers.y);
    height = mix(parent, height, scarpWeight);
  }
  return height + (scarpOffset.y - scarpOriginHeight);
}

// A quadratic B-spline over the 3 × 3 nearest samples, of whether each lies below a height.
float scarpSampleShare(vec2 place, float layer, float height) {
  vec2 at = place * float(SCARP_TILE_CELLS) + 0.5;
  vec2 t = fract(at);
  vec2 weights[3] = vec2[](0.5 * (1.0 - t) * (1.0 - t), 0.5 + t * (1.0 - t), 0.5 * t * t);
  ivec3 first = ivec3(ivec2(at) + (SCARP_APRON - 1), layer);
  float share = 0.0;
  for (int j = 0; j < 3; j++) {
    for (int i = 0; i < 3; i++) {
      if (texelFetch(scarpHeights, first + ivec3(i, j, 0), 0).r < height) share += weights[i].x * weights[j].y;
    }
  }
  return share;
}

float scarpShareBelow(float height) {
  height -= scarpOffset.y - scarpOriginHeight;
  float share = scarpSampleShare(scarpPlace.xy, scarpLayers.x, height);
  if (scarpWeight < 1.0) share = mix(scarpSampleShare(scarpPlaceInParent().xy, scarpLayers.y, height), share, scarpWeight);
  return share;
}

#ifdef SCARP_COLOUR_WIDTH
#define SCARP_COLOUR_SIZE vec2(SCARP_COLOUR_WIDTH, SCARP_COLOUR_HEIGHT)
uniform highp sampler2DArray scarpColours;

// The levels of an image do not line up exactly, so each is looked up for itself.
vec4 scarpColourAt(vec2 uv, float pixel) {
  vec2 texelMetres = vec2(scarpLastSample) * scarpCellSize / SCARP_COLOUR_SIZE;
  float texels = pixel * SCARP_COLOUR_PIXELS * inversesqrt(texelMetres.x * texelMetres.y);
  vec4 sum = vec4(0.0);
  float left = 1.0;
  float share;
  int level = SCARP_COLOUR_FINEST_LEVEL - scarpLevelsUp(texels, SCARP_COLOUR_FINEST_LEVEL, share);
  while (level >= 0 && left > 0.0) {
    vec2 size = ceil(SCARP_COLOUR_SIZE * scarpPowerOfTwo(level - SCARP_COLOUR_FINEST_LEVEL));
    vec2 at = min(uv * size, size - 0.5);
    vec2 tile = floor(at / SCARP_COLOUR_TILE);
    int shown = level;
    vec3 page = scarpPage(SCARP_COLOUR_PAGES, shown, tile);
    float weight = shown == level ? left * page.z * share : 0.0;
    at += SCARP_COLOUR_APRON - tile * SCARP_COLOUR_TILE;
    at /= SCARP_COLOUR_TILE + 2.0 * SCARP_COLOUR_APRON;
    if (weight > 0.0) sum += weight * textureLod(scarpColours, vec3(at, page.x), 0.0);
    left -= weight;
    share = 1.0;
    level = min(shown, level - 1);
  }
  return sum;
}
#endif

// What scarpFindGround finds, once for each pixel.
vec3 scarpGroundNormal;
vec4 scarpGroundTexture;
float scarpGroundNodata;
float scarpGroundPixel;

void scarpFindGround() {
  vec2 last = vec2(scarpLastSample);
  scarpBase = vec2(scarpOrigin);
#ifdef SCARP_WRAPS
  // Columns are counted from the origin the short way round, which may cross the grid's first or last.
  scarpBase.x += vScarpCell.x < -scarpBase.x ? last.x : vScarpCell.x > last.x - scarpBase.x ? -last.x : 0.0;
#endif
  // Multisampling may shade a point a little outside its triangle.
  scarpCell = clamp(vScarpCell, -scarpBase, last - scarpBase);
  float pixelCells = length(vScarpPixel);
  scarpLookUp(pixelCells);

  scarpGroundPixel = max(pixelCells * sqrt(scarpCellSize.x * scarpCellSize.y), 1e-9);
  vec3 slopes = scarpGroundSlopes();
#ifdef SCARP_GLOBE
  slopes.xy /= scarpStretch();
#endif
  scarpGroundNormal = normalize(vec3(-slopes.x, 1.0, -slopes.y));
  scarpGroundNodata = slopes.z;
#ifdef SCARP_COLOUR_SIZE
  scarpGroundTexture = scarpColourAt((scarpBase + scarpCell) / scarpUvCells, scarpGroundPixel);
#else
  scarpGroundTexture = vec4(1, 1, 1, 0);
#endif
}

vec3 scarpNormal() {
  return scarpGroundNormal;
}

vec4 scarpTexture() {
  return scarpGroundTexture;
}

float scarpNodata() {
  return scarpGroundNodata;
}

float scarpPixelSize() {
  return scarpGroundPixel;
}

vec2 scarpUv() {
  return scarpUvOf(scarpBase + scarpCell) + vec2(0, 1);
}
