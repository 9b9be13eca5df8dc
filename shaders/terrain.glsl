// What both of a terrain's shader stages know. docs/shaders.md lists the functions that are for users.
//
// No shader keeps a position, a height or a tile coordinate in a struct, because Adreno GPUs give
// struct members 16 bits whatever their precision (KhronosGroup/WebGL issue 3351).

uniform ivec2 scarpLastSample;
// The cells from 0 to 1 in u and v. They leave out a column that a globe adds to close its seam.
uniform vec2 scarpUvCells;
uniform vec2 scarpCellSize;
uniform highp sampler2DArray scarpHeights;
// The sample that positions are measured from. It stays near the camera.
uniform ivec2 scarpOrigin;
// The tiles' height from which positions are measured.
uniform float scarpOriginHeight;

// Positions on the flat map are small numbers near the camera. Add this to get the map's own.
uniform vec3 scarpOffset;
// Its x and z again, with more digits than one float has: a rest, and whole blocks.
uniform vec4 scarpOffsetParts;
varying vec3 vScarpPosition;
// Columns and rows from scarpOrigin.
varying vec2 vScarpCell;
// Its length is the size of a CSS pixel, in cells.
varying vec3 vScarpPixel;

#ifdef SCARP_GLOBE
// What a metre along the flat map's x and z has become.
varying vec3 vScarpEast;
varying vec3 vScarpSouth;

// How many times longer those two are. The first has a floor, since it vanishes at a pole.
vec2 scarpStretch() {
  return vec2(max(length(vScarpEast), 0.02), length(vScarpSouth));
}

// Turns a direction on the flat map into the terrain's frame.
vec3 scarpUpright(vec3 direction) {
  vec3 up = normalize(cross(vScarpSouth, normalize(vScarpEast)));
  vec3 east = normalize(cross(up, vScarpSouth));
  return mat3(east, up, cross(east, up)) * direction;
}
#else
#define scarpUpright(direction) (direction)
#endif

// A macro, since normalMatrix is declared later.
#define scarpToView(direction) (normalMatrix * scarpUpright(direction))

// How far u and v run over some cells.
vec2 scarpUvOf(vec2 cells) {
  return cells / scarpUvCells * vec2(1, -1);
}

vec3 scarpPosition() {
  return vScarpPosition + scarpOffset;
}

vec3 scarpRepeat(float metres) {
  vec3 near = vec3(vScarpCell * scarpCellSize, vScarpPosition.y);
  vec3 repeats = (near + mod(vec3(scarpOffsetParts.xy, scarpOffset.y), metres)) / metres;
  repeats.xy += fract(scarpOffsetParts.zw * fract(SCARP_OFFSET_BLOCK / metres));
  return repeats.xzy;
}
