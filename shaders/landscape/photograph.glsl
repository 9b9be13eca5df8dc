// The user's own texture as a surface.

// Where its pixels are far larger than the screen's, grain keeps the ground from looking blurred.
Surface photograph(vec3 colour) {
  vec4 fine = detailFromAbove(LAND_MOTTLE, 47.0, 0.0);
  vec4 gravel = detailFromAbove(LAND_GRAVEL, 7.3, 0.04 * fine.z);
  return Surface(colour * exp(0.05 * fine.w + 0.08 * gravel.z), level(0.04 * fine.xy + 0.07 * gravel.xy), 0.0);
}
