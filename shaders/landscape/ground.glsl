// The ground under a pixel, before light falls on it. light.glsl takes it from here.

// Where the light meets the pixel: on the ground, or on the water above it.
vec3 litPlace;
vec3 litNormal;
// The shares of the sun and of the sky that it sees.
float litSun;
float litOpenness;
float litHighlight;
// The shares of it that are water, and photograph.
float litWater;
float litPhotograph;
// Where there is water: how the eye's ray meets it, and the point of its waves.
Crossing litCrossing;
vec2 litWaves;

// Deeper than this many metres, no bed shows.
const float OPAQUE_DEPTH = 35.0;
const vec3 OCEAN_TINT = vec3(0.5, 0.55, 1.0);

// The mottle map at three sizes, so that paint has a ragged border from near and from far.
vec4 paintFray(vec3 place) {
  vec2 noise = detailFromAbove(LAND_MOTTLE, 47.0, 0.0).zw + detailFromAbove(LAND_MOTTLE, MIDDLE_TILE, 0.0).zw;
  noise += detail(LAND_MOTTLE, broadPoint(within(place, BROAD_TILE)), BROAD_TILE, placeDx.xz, placeDy.xz).zw * vec2(0.4, 1.0);
  return 0.6 * vec4(noise.y, 0.5 * noise.x - 0.8 * noise.y, 0.8 * noise.y - 0.5 * noise.x, -noise.y);
}

Surface coverAt(vec3 place, Relief relief, vec2 masks, Shore shore, float range) {
  vec4 broad = detail(LAND_MOTTLE, broadPoint(within(place, BROAD_TILE)), BROAD_TILE, placeDx.xz, placeDy.xz);
#ifdef LAND_VAST
  broad *= nearness(BROAD_TILE);
#endif
  vec4 middle = nearness(MIDDLE_TILE) * turnedDetail(LAND_MOTTLE, middlePoint(within(place, 5.0 * MIDDLE_TILE), broad), MIDDLE_TILE);
  Surface surface = landscape(place, Site(scarpNormal(), relief, masks, broad, middle), range);
  // Steep shores are of rock.
  float rocky = smoothstep(0.08, 0.25, slopeOf(scarpNormal()) + 0.03 * broad.w);
  vec3 strand = mix(SAND_COLOUR, bedRock(place.y), rocky) * exp(0.08 * middle.w);
  surface.colour = mix(surface.colour, strand, shore.beach * unpainted);
  return surface;
}

// Takes the pixel's point in the camera's frame.
vec3 groundColour(vec3 seen) {
  vec3 place = scarpPosition();
  measureFootprint();
#ifdef SCARP_GLOBE
  standOnGlobe();
#endif
#ifdef LAND_EARTH
  findClimate(place, footprint);
#endif
#if defined(LAND_MAP) || defined(LAND_CONTOURS) || defined(LAND_EARTH)
  // The mesh may be a pixel off in height: from the air more than a contour's interval, and from orbit a mountain.
  place.y = scarpHeight();
#endif
#ifdef LAND_PER_VERTEX
  vec3 low = vLowFrequency;
#else
  vec3 low = lowFrequencyAt(place, scarpNormal(), seen);
#endif
#ifdef LAND_VAST
  // From orbit the masks are finer than a pixel.
  low.xy *= fadeOut(150.0, 600.0, footprint);
#endif
  Relief relief = reliefAt(place, scarpPixelSize());
  Shore shore = Shore(0.0, 0.0, 0.0);
  float depth = 0.0;
  litPlace = place;
#ifdef LAND_WATER
  float bed = place.y;
  shore = shoreAt(bed, place);
  depth = depthOf(shore, bed, relief);
  #if defined(SCARP_GLOBE) && !defined(LAND_MAP)
  if (isBehindSea(seen)) {
    shore.wet = 1.0;
    depth = max(depth, 100.0);
  }
  #endif
#endif
  litPhotograph = 0.0;
  litWater = eyeUnderWater ? 0.0 : shore.wet;

#ifdef LAND_MAP
  Surface surface = Surface(mapColour(place, scarpNormal(), shore.wet), vec3(0.0), 0.0);
  litWater = 0.0;
#else
  Surface surface = Surface(SAND_COLOUR, vec3(0.0), 0.0);
  #ifdef LAND_PAINT
    #ifdef SCARP_VOLUME
  if (scarpDug() < 0.5)
    #endif
  findPaint(place, footprint, paintFray(place));
  #endif
  #ifdef LAND_PHOTOGRAPH
  litPhotograph = photographShare(place) * unpainted;
    #ifdef SCARP_VOLUME
  litPhotograph *= 1.0 - scarpShaped();
    #endif
  unpainted -= litPhotograph;
  #endif
  #ifdef LAND_COVER
  float range = isOrthographic ? 1000.0 * scarpPixelSize() : length(seen) / terrainScale.x;
  if (max(litPhotograph, scarpOverlay().a) < 1.0 && depth * litWater < OPAQUE_DEPTH) surface = coverAt(place, relief, low.xy, shore, range);
  #endif
  #ifdef LAND_PHOTOGRAPH
  lay(surface, photograph(scarpTexture().rgb), litPhotograph);
  #endif
#endif
#ifdef LAND_NODATA
  lay(surface, Surface(unsurveyed(place, scarpPixelSize()), vec3(0.0), 0.0), above(scarpNodata() - 0.5, 0.1));
#endif
#ifdef LAND_CONTOURS
  surface.colour = withContours(surface.colour, place.y);
#endif

  vec3 smoothNormal = scaledNormal(scarpNormal());
#if defined(LAND_WATER) && !defined(LAND_MAP)
  lay(surface, Surface(throughWater(surface.colour, depth), vec3(0.0), 0.0), litWater);
  smoothNormal = normalize(mix(smoothNormal, vec3(0.0, 1.0, 0.0), litWater));
  relief.openness = mix(relief.openness, 1.0, litWater);
  litPhotograph *= 1.0 - litWater;
  if (litWater > 0.0) litCrossing = crossingTo(seen, litPlace, litWaves);
  #ifdef LAND_EARTH
  surface.colour *= mix(vec3(1.0), OCEAN_TINT, litWater * smoothstep(30.0, 3000.0, depth));
  lay(surface, Surface(ICE_COLOUR, vec3(0.0), 0.0), litWater * climate.frozen);
  litWater *= 1.0 - climate.frozen;
  #endif
#endif
  // Overlays cover the water too: imagery has its own, and a track may cross a lake.
  float covered = scarpOverlay().a;
  surface = Surface(scarpOverlaid(surface.colour), surface.gradient * (1.0 - covered), surface.gloss * (1.0 - covered));
#ifdef LAND_CONTOURS
  surface.colour = mix(surface.colour, withContours(surface.colour, place.y), covered * (1.0 - litWater));
#endif
  litWater *= 1.0 - covered;
  litPhotograph = mix(litPhotograph, 1.0, covered);
#ifdef SCARP_VOLUME
  // The survey knows only the ground as it was. Under that, the volume's own daylight dims the sun.
  litSun = landscapeSun(litPlace + vec3(0.0, max(scarpDepth(), 0.0), 0.0));
#else
  litSun = landscapeSun(litPlace);
#endif
  litOpenness = relief.openness;
  litHighlight = 0.12 * surface.gloss * low.z;
#ifdef LAND_MAP
  // A map is lit as a level sheet, with its relief and its shadows painted on.
  surface.colour *= hillshade(smoothNormal, litSun);
  litNormal = vec3(0.0, 1.0, 0.0);
  litSun = litOpenness = 1.0;
#else
  litNormal = normalize(smoothNormal - surface.gradient + smoothNormal * dot(surface.gradient, smoothNormal));
  // A bump on a slope that faces away from the sun lies in that slope's shadow.
  litSun *= mix(above(dot(smoothNormal, sunDirection) + 0.02, 0.1), 1.0, litWater);
  #ifdef SCARP_GLOBE
  litSun *= above(sunDirection.y + 0.03, 0.03);
  #endif
#endif
  return surface.colour;
}
