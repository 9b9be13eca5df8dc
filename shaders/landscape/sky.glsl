// The sky that water mirrors, unless the user has defined one.

// The scene's background or fog. Alpha is 0 where it has neither.
uniform vec4 backdrop;
// What all lights but the direct ones make of a white surface at this pixel.
vec3 ambientLight;

#ifndef LAND_SKY
#ifdef USE_ENVMAP
#define LAND_SKY(direction) getIBLRadiance(axesInView * direction, axesInView * direction, 0.15)
#else
#define LAND_SKY(direction) mix(ambientLight, backdrop.rgb, backdrop.a)
#endif
#endif
