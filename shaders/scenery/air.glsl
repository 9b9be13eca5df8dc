// The daylight, the sky's colours and the haze, in linear light. daylight.ts paints them for each height of the sun.

uniform vec3 sunDirection;
uniform vec3 sunLight;
uniform vec3 skyLight;
uniform vec3 zenith;
uniform vec3 horizon;
uniform vec3 sunwardHorizon;

uniform float exaggeration;
// In the world, so exaggerated. It lies far below everything where there is no water.
uniform float waterHeight;
// The height of the mist around the terrain, or of the sea that it lies on.
uniform float floorHeight;
uniform float pixelAngle;
// The eye over the flat map, and what that has been rounded by.
uniform vec3 eyeOnMap;
uniform vec3 eyeRounding;

// Extinction per metre at `hazeBase`. It falls by a factor of e with each `hazeHeight` above that.
uniform float hazeDensity;
uniform float hazeBase;
uniform float hazeHeight;

// Rises from 0 to 1 as `value` goes from -width to width.
float above(float value, float width) {
  return smoothstep(-width, width, value);
}

// Falls from 1 to 0 as `value` goes from `low` to `high`. smoothstep is undefined for swapped edges.
float fadeOut(float low, float high, float value) {
  return 1.0 - smoothstep(low, high, value);
}

vec3 horizonColour(vec3 direction) {
  float sunward = 0.5 + 0.5 * dot(direction, sunDirection);
  sunward *= sunward * sunward;
  return mix(horizon, sunwardHorizon, sunward * sunward);
}

// `up` is the sine of the height above the horizon.
vec3 skyColourAt(vec3 direction, float up) {
  return mix(zenith, horizonColour(direction), 0.45 * exp(-12.0 * up) + 0.55 * exp(-3.2 * up));
}

// As seen from the ground.
vec3 skyColour(vec3 direction) {
  return skyColourAt(direction, max(direction.y, 0.0));
}

#define LAND_SKY skyColour

vec3 exaggerated(vec3 normal) {
  return normalize(normal * vec3(exaggeration, 1.0, exaggeration));
}

// The light on a matt surface, for what the scene's lights do not reach. air.ts matches the two.
vec3 lightOn(vec3 normal, float sun, float openness) {
  float sky = openness * (0.5 + 0.5 * normal.y);
  float facing = dot(normal, sunDirection);
  vec3 bounce = sunLight * (0.03 + 0.1 * sunDirection.y) * (1.0 - sky);
  // The sky is brightest around the sun, which gives shape to what lies in shadow.
  return sunLight * sun * max(facing, 0.0) + skyLight * sky * (1.25 + 0.6 * facing) + bounce;
}

// Air scatters blue first, so far ridges turn blue before they turn pale.
vec3 throughHaze(vec3 colour, vec4 haze) {
  return mix(haze.rgb, colour, exp(-haze.a * vec3(0.66, 0.92, 1.32)));
}
