// A landscape's surface, laid down in order: soil, grass, rock, woods and snow.

uniform float layering;
// How much of the gullies the heightmap is too coarse to hold.
uniform float fluting;
uniform vec3 soilColour;
uniform vec3 lushColour;
uniform vec3 dryColour;

const vec3 SNOW_COLOUR = vec3(0.68, 0.7, 0.75);
const vec3 SAND_COLOUR = vec3(0.3, 0.255, 0.18);

// Thin beds: a line through the mottle map that runs with height, and drifts a little sideways.
vec4 bedsAt(vec3 place, Site site, float tile) {
  float height = place.y + heightRange * (0.0025 * site.broad.z + 0.0006 * site.middle.z);
  vec2 point = vec2((place.x + place.z) / 40.0, height) / tile;
  float rise = max(abs(placeDx.y), abs(placeDy.y)) + 1e-6;
  return detailAtLevel(LAND_MOTTLE, point, log2(0.7 * rise * LAND_DETAIL_TEXELS / tile));
}

// Gullies: the mottle map, drawn out along whichever axis runs more nearly downhill.
Bumps gulliesAt(vec3 place, Site site) {
  const float TILE = 3300.0;
  const vec2 DRAWN_OUT = vec2(1.0, 0.33);
  float strength = fluting * smoothstep(0.15, 0.55, slopeOf(site.normal));
  float eastward = above(abs(site.normal.x) - abs(site.normal.z), 0.16);
  vec3 point = within(place, 100.0 * TILE) / TILE + 0.006 * site.broad.z;
  vec4 x = vec4(0.0), z = x;
  if (strength * eastward > 0.0) x = detail(LAND_MOTTLE, point.zx * DRAWN_OUT, TILE, placeDx.zx * DRAWN_OUT, placeDy.zx * DRAWN_OUT);
  if (strength * (1.0 - eastward) > 0.0) z = detail(LAND_MOTTLE, point.xz * DRAWN_OUT, TILE, placeDx.xz * DRAWN_OUT, placeDy.xz * DRAWN_OUT);
  x *= strength * sqrt(eastward);
  z *= strength * sqrt(1.0 - eastward);
  return Bumps(vec3(z.x, 0.0, x.x), 0.0, x.w + z.w);
}

Surface landscape(vec3 place, Site site, float range) {
  float woods = woodsOf(place.y, site);
  vec4 fine = vec4(0.0), turf = fine, gravel = fine, stones = fine;
  Bumps crags = Bumps(vec3(0.0), 0.0, 0.0), gullies = crags;
  vec4 beds = layering * bedsAt(place, site, 1.6 * heightRange);
  float bareness = barenessOf(place.y, site) + 0.24 * beds.w * min(2.0 * slopeOf(site.normal), 1.0);
#ifdef SCARP_VOLUME
  // Nothing grows and no snow lies on rock that was dug, that faces down, or that has a roof.
  float sheltered = max(max(scarpDug(), step(site.normal.y, 0.0)), fadeOut(0.3, 0.6, scarpSky()));
  bareness += 4.0 * sheltered;
  woods *= 1.0 - sheltered;
#endif
  fine = detailFromAbove(LAND_MOTTLE, 47.0, 0.06 * site.middle.z);
  if (detailLevel == 0) {
    // The mottle that has been read anyway stands in for all the other maps.
    crags = Bumps(level(0.7 * site.broad.xy + 0.7 * site.middle.xy), site.middle.w, site.middle.w);
    turf = fine;
  } else {
    gullies = gulliesAt(place, site);
    site.relief.rib += gullies.bulge;
    bareness += 0.09 * gullies.bulge;
    gravel = detailFromAbove(LAND_GRAVEL, 7.3, 0.04 * fine.z);
    stones = detailFromAbove(LAND_GRAVEL, 61.0, 0.05 * site.middle.z);
    turf = detailFromAbove(LAND_TURF, 6.4, 0.04 * fine.z);
    if (bareness > -0.5 || painted(PAINT_ROCK) > 0.0) {
      beds.yw += vec2(0.9, 0.5) * layering * nearness(400.0) * bedsAt(place, site, 190.0).yw;
      addFromAllSides(crags, LAND_ROCK, site.normal, 870.0, 0.04 * site.broad.z);
      addFromAllSides(crags, LAND_ROCK, site.normal, 113.0, 0.05 * site.middle.z);
      if (detailLevel > 1) {
        addFromAllSides(crags, LAND_ROCK, site.normal, 13.0, 0.03 * fine.z);
        addFromAllSides(crags, LAND_GRAVEL, site.normal, 3.1, 0.03 * fine.z);
      }
    }
  }
  crags.bulge *= smoothstep(-0.5, -0.2, bareness);
  // Borders are crisp close by, and widen to stay a pixel across.
  float soft = clamp(0.05 * sqrt(footprint), 0.02, 0.3);
  float share = (place.y - lowest) / heightRange;
  vec3 bedrock = rampAt(share + 0.012 * site.masks.x + 0.003 * site.broad.w + 0.004 * beds.w);
#ifdef LAND_EARTH
  bedrock = mix(bedrock, parched(bedrock) * vec3(0.7, 0.55, 0.55), climate.dry);
#endif
  float chill = (chillOf(place.y, site) - snowLine - snowRise) / heightRange;
  float damp = dampOf(site);
  vec3 hummocks = level(0.035 * (1.0 + 1.5 * slopeOf(site.normal)) * site.broad.xy + 0.05 * site.middle.xy + 0.06 * fine.xy);
  hummocks += 0.13 * gullies.gradient;

  vec3 soil = mix(soilColour, 1.1 * bedrock, 0.3 + 0.4 * smoothstep(-1.1, -0.3, bareness));
#ifdef LAND_EARTH
  soil = parched(soil);
  damp += 0.15 * climate.mottle - 1.7 * climate.dry - 0.6 * fadeOut(0.0, 0.4, climate.wooded);
#endif
  soil *= exp(0.05 * site.broad.w - 0.22 * dampOf(site) + 0.07 * site.middle.w + 0.08 * fine.w + 0.2 * gravel.z + 0.13 * stones.z);
  Surface surface = Surface(soil, hummocks + level(0.16 * gravel.xy + 0.08 * stones.xy), 0.0);
#ifdef LAND_PAINT
  paintLaid = painted(PAINT_SOIL);
  surface.colour *= mix(vec3(1.0), vec3(0.95, 0.68, 0.42), paintLaid);
  vec3 sand = 1.35 * SAND_COLOUR * exp(0.04 * site.middle.w + 0.04 * fine.w + 0.04 * gravel.z);
  lay(surface, Surface(sand, 0.7 * hummocks + level(0.03 * gravel.xy), 0.1), withPaint(0.0, painted(PAINT_SAND)));
  vec3 scree = 1.35 * bedrock * exp(0.07 * site.middle.w + 0.08 * fine.w + 0.32 * gravel.z + 0.22 * stones.z);
  lay(surface, Surface(scree, hummocks + level(0.3 * gravel.xy + 0.2 * stones.xy), 0.05), withPaint(0.0, painted(PAINT_GRAVEL)));
#endif

  float growth = 1.9 * grassCover * (1.0 - 0.35 * climate.dry) - 1.0 + 0.45 * damp - 1.7 * smoothstep(-0.1, 0.08, chill);
  growth -= 0.9 * smoothstep(-0.35, 0.1, bareness);
  growth += 0.16 * site.middle.w + 0.2 * fine.w + 0.25 * turf.w - 0.1 * gravel.w;
  float lush = 0.55 + 0.55 * damp + 0.12 * site.middle.w + 0.12 * fine.w;
  lush -= 0.45 * smoothstep(-0.3, -0.05, chill);
  float sown = painted(PAINT_GRASS) + painted(PAINT_WOODS);
  lush = mix(lush, 0.9 + 0.12 * site.middle.w + 0.12 * fine.w, sown) * (1.0 - painted(PAINT_DRY_GRASS));
  vec3 grass = mix(dryColour, lushColour, clamp(lush, 0.0, 1.0)) * (1.0 + 0.4 * painted(PAINT_DRY_GRASS));
  grass *= exp(0.06 * site.broad.w + 0.05 * site.middle.z + 0.04 * fine.z + 0.25 * turf.z);
  lay(surface, Surface(grass, hummocks + level(0.13 * turf.xy), 0.05), withPaint(above(growth, 0.14 + 0.7 * soft), sown + painted(PAINT_DRY_GRASS)));

  vec3 rock = bedrock * exp(0.15 * crags.brightness + 0.03 * crags.bulge + 0.07 * site.broad.z + 0.12 * beds.w + 0.13 * beds.y);
  vec3 ledges = vec3(0.0, 0.26 * beds.y, 0.0);
  bareness += 0.07 * crags.bulge + 0.03 * fine.w;
  lay(surface, Surface(rock, 0.24 * crags.gradient + 0.13 * gullies.gradient + ledges, 0.1), withPaint(above(bareness, 0.6 * soft), painted(PAINT_ROCK)));

  if (woods > 0.0) {
    vec4 crowns = detailFromAbove(LAND_CANOPY, 410.0, 0.05 * site.broad.z);
    float blur = smoothstep(1.5, 12.0, footprint);
    float shade = mix(above(crowns.w - 3.0 + 5.6 * woods * woods, 0.4), woods * woods, blur);
    vec3 canopy = foliageOf(site) * exp(0.3 * crowns.z);
    // Close by, painted crowns would look flat, and give way to the shade beneath the trees.
    float aloft = smoothstep(60.0, 500.0, range);
    surface.colour *= 1.0 - woods * woods * (0.25 + 0.25 * above(fine.z + 0.7 * fine.w + 0.5, 0.7));
    lay(surface, Surface(canopy, level(0.4 * crowns.xy) + hummocks, 0.0), shade * aloft);
  }

  float snow = 6.0 * chill - 0.17 * site.relief.rib - 0.05 * site.relief.ridge + 0.02 * fine.w;
  snow -= 0.05 * crags.bulge + 0.07 * site.broad.w;
  snow = min(snow, 0.42 + 1.6 * clamp(chill, 0.0, 0.5) - bareness - 0.1 * site.relief.rib);
  lay(surface, Surface(SNOW_COLOUR, 0.6 * hummocks + level(0.015 * gravel.xy), 1.0), withPaint(above(snow, 0.5 * soft), painted(PAINT_SNOW)));
  return surface;
}
