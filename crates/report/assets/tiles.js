// Street tiles under the map. Nothing is fetched until the reader ticks their box.

import { byId, clamp, html } from "./dom.js";
import { RADIANS } from "./earth.js";

const TILE_PIXELS = 256;
const EQUATOR_METRES = 40075017;
const DEEPEST_ZOOM = 19;
const MOST_TILES_IN_VIEW = 80;
const MOST_TILES_KEPT = 400;

/** @typedef {{zoom: number, column: number, row: number}} Tile */

/** From 0 at the north edge of Web Mercator to 1 at its south edge. @param {number} latitude */
const mercatorShare = (latitude) =>
  0.5 - Math.asinh(Math.tan(clamp(latitude, -85.05, 85.05) * RADIANS)) / (2 * Math.PI);
/** @param {number} share */
const mercatorLatitude = (share) => Math.atan(Math.sinh(Math.PI * (1 - 2 * share))) / RADIANS;

export class StreetTiles {
  /** By address, the least recently used first. @type {Map<string, HTMLImageElement>} */
  images = new Map();
  layer = html("canvas");

  /** @param {import("./types.js").TileSource} source @param {import("./earth.js").Earth} earth @param {() => void} redraw */
  constructor(source, earth, redraw) {
    this.source = source;
    this.earth = earth;
    this.redraw = redraw;
  }

  /** @param {import("./camera.js").Camera} camera @returns {Tile[]} */
  inView(camera) {
    const { west, east, south, north } = this.earth.boundsOf(camera);
    const [, latitude] = this.earth.toDegrees(camera.x, camera.y);
    const pixelsPerMetre = camera.scale / this.earth.metresAt(camera.x, camera.y);
    const world = EQUATOR_METRES * Math.cos(clamp(latitude, -80, 80) * RADIANS) * pixelsPerMetre;
    for (let zoom = clamp(Math.round(Math.log2(world / TILE_PIXELS)), 0, DEEPEST_ZOOM); ; zoom--) {
      const [left, right] = [west, east].map((it) => Math.floor(((it + 180) / 360) * 2 ** zoom));
      const [top, bottom] = [north, south].map((it) => Math.floor(mercatorShare(it) * 2 ** zoom));
      const columns = Math.min(right - left + 1, 2 ** zoom);
      const count = columns * (bottom - top + 1);
      if (count > MOST_TILES_IN_VIEW) continue;
      return Array.from({ length: count }, (_, at) => ({
        zoom,
        column: left + (at % columns),
        row: top + Math.floor(at / columns),
      }));
    }
  }

  /** @param {Tile} tile @param {boolean} mayFetch */
  imageOf({ zoom, column, row }, mayFetch) {
    const wrapped = ((column % 2 ** zoom) + 2 ** zoom) % 2 ** zoom;
    const numbers = { z: zoom, x: wrapped, y: row };
    const url = this.source.url.replace(/\{([zxy])\}/g, (_, /** @type {"z" | "x" | "y"} */ name) =>
      String(numbers[name]),
    );
    let image = this.images.get(url);
    if (!image && mayFetch) {
      // Without the server's leave, the map could no longer be saved as a picture.
      image = html("img", { crossorigin: "anonymous", src: url });
      image.onload = this.redraw;
      image.onerror = this.redraw;
    }
    this.images.delete(url);
    if (image) this.images.set(url, image);
    const [oldest] = this.images.keys();
    if (this.images.size > MOST_TILES_KEPT) this.images.delete(oldest);
    return image;
  }

  /** Darkens the cells with the tiles, so that both show. @param {import("./marks.js").Marks} marks @param {boolean} mayFetch Not while the camera moves. */
  draw(marks, mayFetch) {
    const { camera, context } = marks;
    this.layer.width = context.canvas.width;
    this.layer.height = context.canvas.height;
    let hasFailed = false;
    for (const tile of this.inView(camera)) {
      const image = this.imageOf(tile, mayFetch);
      if (image?.naturalWidth) this.drawTile(image, tile, camera);
      else if (image?.complete) hasFailed = true;
    }
    context.save();
    context.globalCompositeOperation = "multiply";
    context.globalAlpha = 0.75;
    context.drawImage(this.layer, 0, 0, camera.width, camera.height);
    context.restore();
    this.explain(hasFailed);
  }

  /** In pieces that are small enough to be flat on both projections. @param {HTMLImageElement} image @param {Tile} tile @param {import("./camera.js").Camera} camera */
  drawTile(image, { zoom, column, row }, camera) {
    const context = this.layer.getContext("2d");
    const density = this.layer.width / camera.width;
    const pieces = clamp(2 ** (8 - zoom), 1, 16);
    const side = image.naturalWidth / pieces;
    /** @param {number} across @param {number} down */
    const corner = (across, down) => {
      const longitude = (360 * (column + across / pieces)) / 2 ** zoom - 180;
      const latitude = mercatorLatitude((row + down / pieces) / 2 ** zoom);
      return camera.toScreen(...this.earth.flatten(longitude, latitude)).map((it) => it * density);
    };
    for (let across = 0; across < pieces; across++) {
      for (let down = 0; down < pieces; down++) {
        const [x, y] = corner(across, down);
        const right = corner(across + 1, down);
        const below = corner(across, down + 1);
        const length = Math.hypot(right[0] - x, right[1] - y);
        if (length > 4 * this.layer.width) continue;
        context?.setTransform(right[0] - x, right[1] - y, below[0] - x, below[1] - y, x, y);
        // A pixel more hides the seams.
        const cover = 1 + 1.5 / length;
        context?.drawImage(image, across * side, down * side, side, side, 0, 0, cover, cover);
      }
    }
  }

  /** @param {boolean} hasFailed */
  explain(hasFailed) {
    const isFromDisk = location.protocol === "file:" && this.source.credit_url !== null;
    const remedy = isFromDisk
      ? "OpenStreetMap may refuse a page that is opened from a disk. Then serve its folder, as with `python3 -m http.server`."
      : "";
    const failure = hasFailed ? `Some tiles did not come from ${this.source.origin}. ` : "";
    byId("tiles-problem").textContent = failure + remedy;
  }

  /** It is drawn, so that a saved picture has it too. @param {import("./marks.js").Marks} marks */
  drawCredit(marks) {
    const { width, height } = marks.camera;
    const left = width - marks.widthOf(this.source.credit, "10.5px") - 6;
    marks.caption(this.source.credit, left, height - 14, "10.5px");
  }
}
