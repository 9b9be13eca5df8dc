import type { TerrainInfo } from 'scarp';
import {
  ClampToEdgeWrapping,
  Color,
  MathUtils,
  Matrix3,
  RepeatWrapping,
  Vector2,
  Vector3,
  Vector4,
  type Texture,
} from 'three';
import { spansEarth } from '../../../shared/geo/span.ts';
import { detailTexture } from './detail/texture.ts';
import { CLIMATE_TEXELS, climateMap } from './looks/climate.ts';
import { PALETTES } from './looks/landscapes.ts';
import { contourInterval, scaleOf } from './looks/map-styles.ts';
import { rangeOf, type Plan } from './plan.ts';
import { isMapStyle } from './settings.ts';
import { byteTexture, noShadows, rampTexture, replace } from './textures.ts';

/** The metres round a terrain that is no closed globe. */
const NO_TURN = 1e30;

/** The palettes are as dark as real ground, which looks gloomy in the light of most scenes. */
const BRIGHTENING = 4 / 3;
/** Trees end this share of the height range below the snow. */
const TREELESS_BELT = 0.075;
/** A landscape is spread over the terrain's range of heights. The Earth's is that of one mountain range. */
const EARTH_RANGE = 3000;
/** The noise that frays the climates repeats after about this many metres. */
const CLIMATE_TILE = 8e6;

/** shaders/landscape declares and explains these. Each map says "nothing here" until it is made. */
export class Uniforms {
  readonly axesInView = { value: new Matrix3() };
  readonly terrainScale = { value: new Vector3(1, 1, 1) };
  readonly sunDirection = { value: new Vector3(0, 1, 0) };
  readonly whiteReflectance = { value: 0 };
  readonly sunLight = { value: new Color(0) };
  readonly sunCastsShadows = { value: false };
  readonly cloudCover = { value: 0 };
  readonly backdrop = { value: new Vector4() };
  readonly eyeUnderWater = { value: false };

  readonly axesAtEye = this.axesInView;
  readonly sunAtEye = this.sunDirection;
  readonly upAtEye = { value: new Vector3(0, 1, 0) };
  readonly eyePlace = { value: new Vector3() };
  readonly eyeOverSea = { value: new Vector3() };
  readonly curvature = { value: 0 };
  readonly turnMetres = { value: NO_TURN };

  readonly terrainExtent = { value: new Vector2() };
  readonly lowest = { value: 0 };
  readonly heightRange = { value: 1 };
  readonly waterLevel = { value: 0 };
  readonly shoreCell = { value: 0 };

  readonly reliefMap = { value: byteTexture(Uint8ClampedArray.of(255, 128, 128, 0), 1, 1) };
  readonly shadowHeightMap = { value: noShadows() };
  readonly surveyPlacement = { value: new Vector4() };
  readonly surveySpacing = { value: 1 };
  readonly surveyDatum = { value: 0 };
  readonly surveyRim = { value: new Vector2(0.5, 0.51) };
  readonly surveyTrust = { value: 0 };

  readonly detailMaps = { value: detailTexture() };
  readonly detailLevel = { value: 0 };
  readonly coverageMap = {
    value: byteTexture(Uint8ClampedArray.of(255, 255, 255, 255), 1, 1) as Texture,
  };
  readonly photographed = { value: false };
  readonly climateMap = { value: byteTexture(Uint8ClampedArray.of(0, 128, 255, 0), 1, 1) };
  readonly climateTile = { value: CLIMATE_TILE };
  readonly climatic = { value: false };
  readonly paintTiles = { value: null as Texture | null };
  readonly paintExtent = { value: new Vector2() };

  readonly rampMap = { value: rampTexture(['#888']) };
  readonly scaleRange = { value: new Vector2() };
  readonly contourInterval = { value: 1 };
  readonly snowLine = { value: 0 };
  readonly treeLine = { value: 0 };
  readonly bareSlope = { value: 1 };
  readonly fluting = { value: 0 };
  readonly layering = { value: 0 };
  readonly grassCover = { value: 0 };
  readonly treeCover = { value: new Vector2() };
  readonly strayTrees = { value: 0 };
  readonly treeShape = { value: new Vector2() };
  readonly soilColour = { value: new Color() };
  readonly lushColour = { value: new Color() };
  readonly dryColour = { value: new Color() };
  readonly treeColour = { value: new Color() };

  follow(plan: Plan, info: TerrainInfo): void {
    const { look } = plan;
    const [cellX, cellZ] = info.cellSize;
    const water = plan.water ? plan.waterLevel : null;
    const palette = PALETTES[plan.landscape ?? 'forest'];
    const scale = isMapStyle(look) ? scaleOf(look, info, water) : null;
    replace(this.rampMap, rampTexture(scale?.colors ?? palette.beds));
    if (scale) this.scaleRange.value.set(scale.low, scale.high);
    this.contourInterval.value = contourInterval(info);
    this.whiteReflectance.value = (scale ? 1 : BRIGHTENING) / Math.PI;
    this.photographed.value = look === 'texture';

    this.terrainExtent.value.set((info.width - 1) * cellX, (info.height - 1) * cellZ);
    this.climatic.value = plan.landscape === 'earth';
    if (this.climatic.value && this.climateMap.value.image.width === 1) this.mapClimate(info);
    this.lowest.value = this.climatic.value ? 0 : info.minHeight;
    this.heightRange.value = this.climatic.value ? EARTH_RANGE : rangeOf(info);
    this.waterLevel.value = water ?? -1e30;
    this.shoreCell.value = plan.flatSea ? Math.sqrt(cellX * cellZ) : 0;
    this.snowLine.value = plan.snowLine;
    this.treeLine.value = plan.snowLine - TREELESS_BELT * this.heightRange.value;
    // Wide cells average cliffs away.
    this.bareSlope.value = palette.bareSlope * MathUtils.clamp((10 / cellX) ** 0.12, 0.5, 1);
    this.fluting.value = MathUtils.smoothstep(cellX, -20, 70);

    this.layering.value = palette.layering;
    this.grassCover.value = palette.grassCover;
    this.treeCover.value.fromArray(palette.treeCover);
    this.strayTrees.value = palette.strayTrees;
    this.treeShape.value.fromArray(palette.treeShape);
    this.soilColour.value.set(palette.soil);
    this.lushColour.value.set(palette.lushGrass);
    this.dryColour.value.set(palette.dryGrass);
    this.treeColour.value.set(palette.trees);
  }

  dispose(): void {
    for (const { value } of Object.values(this)) value?.dispose?.();
  }

  private mapClimate(info: TerrainInfo): void {
    const isClosed = this.turnMetres.value !== NO_TURN;
    const wraps = isClosed || spansEarth(info.bounds!);
    const map = byteTexture(climateMap(info), ...CLIMATE_TEXELS);
    replace(
      this.climateMap,
      Object.assign(map, { wrapS: wraps ? RepeatWrapping : ClampToEdgeWrapping }),
    );
    // Whole tiles go round the Earth, so the antimeridian does not show.
    if (wraps)
      this.climateTile.value = (isClosed ? this.turnMetres.value : this.terrainExtent.value.x) / 5;
  }
}
