// What both of a terrain's shader stages know.

uniform ivec2 scarpLastSample;
uniform vec2 scarpCellSize;
uniform highp sampler2DArray scarpHeights;
// The tiles' height from which positions are measured.
uniform float scarpOriginHeight;

// Positions are small numbers near the camera. Add this to get the terrain's own frame.
uniform vec3 scarpOffset;
varying vec3 vScarpPosition;
// The column and row.
varying vec2 vScarpCell;
// Its length is the size of a CSS pixel, in cells.
varying vec3 vScarpPixel;

// The last sample is also the first of a tile that does not exist, so lookups stop short of it.
const float SCARP_JUST_SHORT = 0.999999;
