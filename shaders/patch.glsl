// The tessellator's primitive generator and its evaluation stage, in a vertex shader.
//
// Shared edges are exact because a vertex on one is computed from the same numbers by the same
// operations, whichever patch asks: whole-numbered corners, one level, and one direction of travel.

// template-geometry.ts states this layout, and patch-list.ts that of the records.
in uvec3 scarpTemplateVertex;
uniform highp usampler2D scarpRecords;
// For each template: its first record, its number of records, and the patches in an instance.
uniform ivec3 scarpRuns[SCARP_TEMPLATES];
uniform int scarpSpacing;

// Log2 of the cells across a control grid, and of the stride of the coarsest tile.
uniform ivec2 scarpShifts;
// The sample that positions are measured from. It stays near the camera.
uniform ivec2 scarpOrigin;
// What makes vScarpPixel of a position.
uniform vec3 scarpPixelAtOrigin;
uniform vec3 scarpPixelPerMetre;

const uint SCARP_INTERIOR = 4u;
const uint SCARP_WHOLE_SIDE = 0xfffu;

// A patch's square, and the tile that holds its heights.
struct ScarpFrame {
  ivec2 corner;
  int sizeShift;
  int layer;
};

struct ScarpVertex {
  vec3 position;
  vec3 normal;
  vec2 uv;
  // For the debug views: the place in the patch, the level there, and log2 of the patch's size.
  vec4 inspect;
};

// Exact at t = 0 and t = 1, which mix() need not be.
float scarpBetween(float a, float b, float t) {
  return a * (1.0 - t) + b * t;
}

// Displaces the point (u, v) of a frame. What lies past the terrain's border is moved onto it.
ScarpVertex scarpEvaluate(ScarpFrame frame, vec2 uv) {
  int controlShift = max(frame.sizeShift - scarpShifts.x, 0);
  int tileShift = min(controlShift, scarpShifts.y);
  float stride = float(1 << controlShift);

  vec2 reach = vec2(scarpLastSample - frame.corner);
  vec2 cells = min(uv * float(1 << frame.sizeShift), reach);
  // The border cuts the last control cell short, and its far samples stand on the border.
  bvec2 atBorder = equal(cells, reach);
  vec2 control = mix(floor(cells / stride), ceil(cells / stride), atBorder);
  vec2 extent = clamp(reach - control * stride, 1.0, stride);
  vec2 t = max(cells - control * stride, 0.0) / extent;

  int skip = controlShift - tileShift;
  ivec2 a = (frame.corner >> tileShift & SCARP_TILE_CELLS - 1) + (ivec2(control) << skip);
  ivec2 b = min(a + (1 << skip), SCARP_TILE_CELLS + SCARP_APRON) + SCARP_APRON;
  a += SCARP_APRON;
  float northWest = texelFetch(scarpHeights, ivec3(a.x, a.y, frame.layer), 0).r;
  float northEast = texelFetch(scarpHeights, ivec3(b.x, a.y, frame.layer), 0).r;
  float southWest = texelFetch(scarpHeights, ivec3(a.x, b.y, frame.layer), 0).r;
  float southEast = texelFetch(scarpHeights, ivec3(b.x, b.y, frame.layer), 0).r;
  float north = scarpBetween(northWest, northEast, t.x);
  float south = scarpBetween(southWest, southEast, t.x);
  float height = scarpBetween(north, south, t.y);

  ScarpVertex vertex;
  vec2 metres = (vec2(frame.corner - scarpOrigin) + cells) * scarpCellSize;
  vertex.position = vec3(metres.x, height - scarpOriginHeight, metres.y);
  // Good enough for a shadow's normal bias. Lighting takes its normal from ground.glsl.
  vec2 slope = vec2(northEast - northWest, south - north) / (extent * scarpCellSize);
  vertex.normal = normalize(vec3(-slope.x, 1.0, -slope.y));
  vertex.uv = (vec2(frame.corner) + cells) / vec2(scarpLastSample) * vec2(1, -1) + vec2(0, 1);
  vertex.inspect.xy = cells;
  return vertex;
}

uvec4 scarpRecord(int record, int texel) {
  ivec2 at = ivec2(record % SCARP_RECORDS_PER_ROW * 2 + texel, record / SCARP_RECORDS_PER_ROW);
  return texelFetch(scarpRecords, at, 0);
}

uint scarpLevel(uint word, bool second) {
  return (word >> (second ? 12 : 0) & 0xfffu) + 64u;
}

ScarpVertex scarpTessellate() {
  uvec2 births = scarpTemplateVertex.xy;
  uint bits = scarpTemplateVertex.z;
  ivec3 run = scarpRuns[bits >> 16];
  int index = gl_InstanceID * run.z + int(bits >> 8 & 0xffu);
  if (index >= run.y) {
    // The last instance is padded with patches that collapse to one point.
    index = 0;
    births = uvec2(0);
    bits = SCARP_INTERIOR;
  }
  uint side = bits & 7u;
  bvec2 fromFarEnd = bvec2(bits & 8u, bits & 16u);

  uvec4 header = scarpRecord(run.x + index, 0);
  ScarpFrame own = ScarpFrame(ivec2(header.xy), int(header.z & 0xffu), int(header.z >> 8));
  ScarpFrame frame = own;
  uvec2 levels = uvec2(scarpLevel(header.w, false), scarpLevel(header.w, true));

  if (side != SCARP_INTERIOR) {
    uvec4 sides = scarpRecord(run.x + index, 1);
    uint word = side < 2u ? (side == 0u ? sides.x : sides.y) : (side == 2u ? sides.z : sides.w);
    bvec2 along = bvec2(side & 1u, ~side & 1u);
    bool farSide = side >= 2u;
    bool second = false;

    if ((word >> 12 & 0xfffu) == SCARP_WHOLE_SIDE) {
      births.y = births.x;
      fromFarEnd.y = fromFarEnd.x;
    } else {
      // A split side belongs to the smaller patches across it, so it is evaluated as theirs.
      frame.sizeShift--;
      frame.layer = int(word >> 24);
      int size = 1 << frame.sizeShift;
      frame.corner += ivec2(along.yx) * (farSide ? 2 * size : -size);
      farSide = !farSide;
      if ((bits & 32u) != 0u) {
        ivec2 next = frame.corner + ivec2(along) * size;
        second = all(lessThan(next, scarpLastSample));
        if (second) {
          frame.corner = next;
        } else {
          // The terrain ends within the first edge, and so does all of the second.
          births.y = 0u;
          fromFarEnd.y = true;
        }
      }
    }

    // Across the side, the stop is one of the two ends.
    levels = uvec2(scarpLevel(word, second));
    births = uvec2(along) * births.y;
    fromFarEnd = along.x ? bvec2(fromFarEnd.y, farSide) : bvec2(farSide, fromFarEnd.y);
  }

  vec2 uv = vec2(
    scarpStop(births.x, fromFarEnd.x, levels.x, scarpSpacing),
    scarpStop(births.y, fromFarEnd.y, levels.y, scarpSpacing)
  );
  ScarpVertex vertex = scarpEvaluate(frame, uv);
  vec2 inPatch = (vertex.inspect.xy + vec2(frame.corner - own.corner)) / float(1 << own.sizeShift);
  vertex.inspect = vec4(inPatch, float(max(levels.x, levels.y)) / 64.0, float(own.sizeShift));
  return vertex;
}

// All that ground.glsl needs of a position is linear in it, so no pixel has to work it out.
vec3 scarpHandOn(vec3 position) {
  vec2 cell = position.xz / scarpCellSize + vec2(scarpOrigin);
  vScarpCell = min(cell, vec2(scarpLastSample) * SCARP_JUST_SHORT);
  vScarpPixel = scarpPixelAtOrigin + scarpPixelPerMetre * position;
  return vScarpPosition = position;
}
