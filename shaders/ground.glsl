// The ground under a pixel, from the tiles alone. The patch that covers the pixel plays no part, so
// shading has no seams at patch borders and does not change with the tessellation.

struct ScarpGround {
  // In the terrain's own frame.
  vec3 position;
  vec3 normal;
  // 1 where the heightmap had no data.
  float nodata;
  // The user's colour map, or white.
  vec3 color;
  // The size of a CSS pixel here, in the terrain's metres.
  float pixel;
};
ScarpGround scarpGround;

uniform highp sampler2DArray scarpSlopes;
uniform highp sampler2D scarpSlopePages;
uniform float scarpSlopeKnee;

// The finest tile that is shown in the place of some tile. page-table.ts writes these.
struct ScarpPage {
  float layer;
  float parentLayer;
  int levelsUp;
  // How far it has faded in over its parent.
  float fade;
};

ScarpPage scarpPage(highp sampler2D pages, int level, vec2 tile) {
  vec4 page = texelFetch(pages, ivec2(tile) + ivec2(0, (1 << level) - 1), 0);
  return ScarpPage(255.0 * page.r, 255.0 * page.g, int(255.0 * page.b + 0.5), page.a);
}

// Unlike exp2, this is exact everywhere.
float scarpPowerOfTwo(int exponent) {
  return intBitsToFloat(127 + exponent << 23);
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
// centre of its texel. `tiles` is as in ScarpLookup.
vec3 scarpSmoothSlopes(vec3 tiles, float layer) {
  const float SMOOTH_FROM = 0.5 / (SCARP_SLOPE_PIXELS * float(SCARP_TILE_CELLS));
  vec2 at = fract(tiles.xy) * float(SCARP_TILE_CELLS) + (float(SCARP_APRON) + 0.5);
  vec2 d = fract(at) - 0.5;
  vec2 reach = (0.25 + d * d) * clamp(2.0 - tiles.z * (2.0 / SMOOTH_FROM), 0.0, 1.0);
  vec2 a = at - reach;
  vec3 slopes = scarpTapSlopes(a, layer);
  if (reach.x > 0.0) {
    vec2 b = at + reach;
    slopes += scarpTapSlopes(vec2(b.x, a.y), layer) + scarpTapSlopes(vec2(a.x, b.y), layer);
    slopes = 0.25 * (slopes + scarpTapSlopes(b, layer));
  }
  return slopes;
}

// Where a pixel reads the height tiles: its place and its size in tiles of the page's level, and that
// tile's weight against its parent.
struct ScarpLookup {
  vec3 tiles;
  ScarpPage page;
  float weight;
  float stride;
};
ScarpLookup scarpLookup;

void scarpLookUp(vec2 cell, float pixelCells) {
  float weight;
  int levelsUp = scarpLevelsUp(pixelCells * SCARP_SLOPE_PIXELS, SCARP_FINEST_LEVEL, weight);
  vec3 tiles = vec3(cell, pixelCells) * (scarpPowerOfTwo(-levelsUp) / float(SCARP_TILE_CELLS));
  ScarpPage page = scarpPage(scarpSlopePages, SCARP_FINEST_LEVEL - levelsUp, tiles.xy);
  scarpLookup = ScarpLookup(
    tiles * scarpPowerOfTwo(-page.levelsUp),
    page,
    page.levelsUp == 0 ? weight * page.fade : page.fade,
    scarpPowerOfTwo(levelsUp + page.levelsUp)
  );
}

// The slopes east and south, and the share of nodata.
vec3 scarpGroundSlopes() {
  ScarpLookup at = scarpLookup;
  vec3 texel = scarpSmoothSlopes(at.tiles, at.page.layer);
  if (at.weight < 1.0) {
    texel = mix(scarpSmoothSlopes(0.5 * at.tiles, at.page.parentLayer), texel, at.weight);
  }
  // slope-layer.ts states this code.
  vec2 share = texel.rg * (1023.0 / 511.0) - 1.0;
  return vec3(scarpSlopeKnee * share / max(1.0 - abs(share), 1e-3), texel.b);
}

float scarpSampleHeights(vec2 tiles, float stride, float layer) {
  vec2 last = vec2(scarpLastSample) / stride;
  vec2 at = min(tiles * float(SCARP_TILE_CELLS), last * SCARP_JUST_SHORT);
  vec2 corner = floor(at);
  // The border cuts the last cell short.
  vec2 t = (at - corner) / min(last - corner, 1.0);
  ivec3 first = ivec3((ivec2(corner) & SCARP_TILE_CELLS - 1) + SCARP_APRON, layer + 0.5);
  vec4 heights;
  for (int k = 0; k < 4; k++) heights[k] = texelFetch(scarpHeights, first + ivec3(k & 1, k >> 1, 0), 0).r;
  return mix(mix(heights.x, heights.y, t.x), mix(heights.z, heights.w, t.x), t.y);
}

// Unlike `position.y` this does not change with the tessellation, so it suits tints and contours.
// It costs only in a shader that calls it.
float scarpGroundHeight() {
  ScarpLookup at = scarpLookup;
  float height = scarpSampleHeights(at.tiles.xy, at.stride, at.page.layer);
  if (at.weight < 1.0) {
    float parent = scarpSampleHeights(0.5 * at.tiles.xy, 2.0 * at.stride, at.page.parentLayer);
    height = mix(parent, height, at.weight);
  }
  return height + (scarpOffset.y - scarpOriginHeight);
}

#ifdef SCARP_COLOUR_SIZE
uniform highp sampler2DArray scarpColours;
uniform highp sampler2D scarpColourPages;

// The levels of an image do not line up exactly, so each is looked up for itself.
vec3 scarpColourAt(vec2 uv, float pixel) {
  vec2 texelMetres = vec2(scarpLastSample) * scarpCellSize / SCARP_COLOUR_SIZE;
  float texels = pixel * SCARP_COLOUR_PIXELS * inversesqrt(texelMetres.x * texelMetres.y);
  vec3 sum = vec3(0.0);
  float left = 1.0;
  float share;
  int up = scarpLevelsUp(texels, SCARP_COLOUR_FINEST_LEVEL, share);
  for (; up <= SCARP_COLOUR_FINEST_LEVEL && left > 0.0; up++) {
    vec2 size = ceil(SCARP_COLOUR_SIZE * scarpPowerOfTwo(-up));
    vec2 at = min(uv * size, size - 0.5);
    vec2 tile = floor(at / SCARP_COLOUR_TILE);
    ScarpPage page = scarpPage(scarpColourPages, SCARP_COLOUR_FINEST_LEVEL - up, tile);
    float weight = page.levelsUp == 0 ? left * page.fade * share : 0.0;
    at += SCARP_COLOUR_APRON - tile * SCARP_COLOUR_TILE;
    at /= SCARP_COLOUR_TILE + 2.0 * SCARP_COLOUR_APRON;
    if (weight > 0.0) sum += weight * textureLod(scarpColours, vec3(at, page.layer), 0.0).rgb;
    left -= weight;
    share = 1.0;
  }
  return sum;
}
#endif

void scarpFindGround() {
  // Multisampling may shade a point a little outside its triangle.
  vec2 cell = clamp(vScarpCell, 0.0, float(SCARP_TILE_CELLS << SCARP_FINEST_LEVEL) * SCARP_JUST_SHORT);
  float pixelCells = length(vScarpPixel);
  scarpLookUp(cell, pixelCells);

  scarpGround.position = vScarpPosition + scarpOffset;
  scarpGround.pixel = max(pixelCells * sqrt(scarpCellSize.x * scarpCellSize.y), 1e-9);
  vec3 slopes = scarpGroundSlopes();
  scarpGround.normal = normalize(vec3(-slopes.x, 1.0, -slopes.y));
  scarpGround.nodata = slopes.z;
#ifdef SCARP_COLOUR_SIZE
  scarpGround.color = scarpColourAt(cell / vec2(scarpLastSample), scarpGround.pixel);
#else
  scarpGround.color = vec3(1.0);
#endif
}
