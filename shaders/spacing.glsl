// Where a stop lies on an edge: the arithmetic of shared/tessellator/spacing.ts.

// The spacing between these two is fractional_even.
const int SCARP_EQUAL = 0;
const int SCARP_FRACTIONAL_ODD = 2;

// Levels are whole numbers, of this many steps to 1. A slot is two segments, one in each half.
const uint SCARP_LEVEL_STEPS = 64u;
const uint SCARP_SLOT_STEPS = 2u * SCARP_LEVEL_STEPS;

// GLSL ES 3.00 has no bitCount.
uint scarpCountBits(uint bits) {
  bits -= (bits >> 1) & 0x55555555u;
  bits = (bits & 0x33333333u) + ((bits >> 2) & 0x33333333u);
  return (((bits + (bits >> 4)) & 0x0f0f0f0fu) * 0x01010101u) >> 24;
}

// `births` has a bit for each slot between the stop and the nearer end, in their order of birth.
// `level` is clamped and rounded already, and counted in 64ths, so that lengths are exact.
float scarpStop(uint births, bool fromFarEnd, uint level, int spacing) {
  uint middle = spacing == SCARP_FRACTIONAL_ODD ? SCARP_LEVEL_STEPS : 0u;
  if (spacing == SCARP_EQUAL) middle = level & SCARP_LEVEL_STEPS;
  uint halves = level - middle;

  // The newest slot has grown by at least one step, and all before it are whole.
  uint newest = (max(halves, 1u) - 1u) / SCARP_SLOT_STEPS;
  uint covered = SCARP_SLOT_STEPS * scarpCountBits(births & (1u << newest) - 1u);
  covered += (births >> newest & 1u) * (halves - SCARP_SLOT_STEPS * newest);

  // A GPU's division may be a bit off, but the stops from both ends must meet in the middle.
  float along = covered == level ? 0.5 : float(covered) / float(2u * level);
  return fromFarEnd ? 1.0 - along : along;
}
