// Where the water ends.

struct Shore {
  // The share of the pixel that lies under water, and that is beach or sea bed.
  float wet;
  float beach;
  // 0 at the waterline, and 1 where the sea may be taken as deep.
  float offshore;
};

// Most surveys store the sea as 0 and the land beside it as metres more, so that the true waterline
// runs along the grid. There it is drawn by the share of the samples around that are sea, which is
// smooth, and frayed by noise. That lets the water up the first cell of land by this share of a cell.
const float MOST_SURGE = 0.12;

// `height` is the mesh's, and comes back as the ground's wherever the water is near.
Shore shoreAt(inout float height, vec3 place) {
  // Positive under water, and about 1 at a cell from the waterline, or a few metres below it.
  float seaward = -1.0;
  float few = min(4.0, heightRange / 100.0);
#ifdef LAND_VAST
  // From orbit, one pixel spans far more than that.
  few = max(few, 2.0 * fwidth(height));
#endif
  if (height < waterLevel + MOST_SURGE * shoreCell + 8.0 * scarpPixelSize() + 2.0) {
    height = scarpHeight();
    seaward = (waterLevel - height) / few;
    if (shoreCell > 0.0) {
      float tile = 40.0 * shoreCell;
      float fray = detail(LAND_MOTTLE, TURN * within(place, 5.0 * tile).xz / tile, tile, TURN * placeDx.xz, TURN * placeDy.xz).w;
      float surge = max(height - waterLevel, 0.0) / (MOST_SURGE * shoreCell);
      seaward = 2.0 * scarpShareBelow(waterLevel) - 1.1 + 0.2 * clamp(fray, -2.5, 2.5) - surge * surge;
    }
    seaward = clamp(seaward, -1.0, 1.0);
  }
  float wet = above(seaward, 0.6 * fwidth(seaward) + 1e-4);
  Shore shore = Shore(wet, smoothstep(-0.4, -0.15, seaward), smoothstep(0.0, 0.5, seaward));
#ifdef LAND_VAST
  // Nor do a beach and its shallows show from there.
  float near = fadeOut(100.0, 400.0, footprint);
  shore = Shore(wet, near * shore.beach, mix(1.0, shore.offshore, near));
#endif
  return shore;
}

// Most surveys give the sea its own level for a bed, so level ground counts as deep.
float depthOf(Shore shore, float height, Relief relief) {
  float assumed = 40.0 * relief.level * relief.level + (shoreCell > 0.0 ? 7.0 : 0.0);
  return max(waterLevel - height, 0.0) + assumed * shore.offshore * shore.offshore;
}
