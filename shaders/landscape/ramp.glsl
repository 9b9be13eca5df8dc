// A look's colours from low to high: beds of rock, or the scale of a map.

uniform sampler2D rampMap;

vec3 rampAt(float share) {
  float stops = float(textureSize(rampMap, 0).x);
  return textureLod(rampMap, vec2((0.5 + share * (stops - 1.0)) / stops, 0.5), 0.0).rgb;
}

vec3 bedRock(float height) {
  return rampAt((height - lowest) / heightRange);
}
