// Between degrees and the plane of the map, by the stereographic projection that `src/plane.rs` uses.

const EARTH_RADIUS = 6371008.8;
export const RADIANS = Math.PI / 180;

/** @typedef {[number, number]} Pair */

export class Earth {
  /** @param {Pair} centre Its longitude and latitude. */
  constructor([longitude, latitude]) {
    this.longitude = longitude;
    this.sine = Math.sin(latitude * RADIANS);
    this.cosine = Math.cos(latitude * RADIANS);
  }

  /** In metres. @param {number} longitude @param {number} latitude @returns {Pair} */
  flatten(longitude, latitude) {
    const east = (longitude - this.longitude) * RADIANS;
    const up = Math.sin(latitude * RADIANS);
    const out = Math.cos(latitude * RADIANS);
    const scale = (2 * EARTH_RADIUS) / (1 + this.sine * up + this.cosine * out * Math.cos(east));
    return [scale * out * Math.sin(east), scale * (this.cosine * up - this.sine * out * Math.cos(east))];
  }

  /** The longitude is within half a turn of the centre's, so it may pass 180. @param {number} x @param {number} y @returns {Pair} */
  toDegrees(x, y) {
    const u = x / (2 * EARTH_RADIUS);
    const v = y / (2 * EARTH_RADIUS);
    const square = u * u + v * v;
    const up = (2 * v * this.cosine + (1 - square) * this.sine) / (1 + square);
    const east = Math.atan2(2 * u, (1 - square) * this.cosine - 2 * v * this.sine);
    return [this.longitude + east / RADIANS, Math.asin(Math.max(-1, Math.min(1, up))) / RADIANS];
  }

  /** The metres on the ground in one of the plane, which stretches away from its centre. @param {number} x @param {number} y */
  metresAt(x, y) {
    return 1 / (1 + (x * x + y * y) / (2 * EARTH_RADIUS) ** 2);
  }

  /** The degrees that the map has in view. @param {import("./camera.js").Camera} camera */
  boundsOf(camera) {
    const shares = [0, 0.25, 0.5, 0.75, 1];
    const places = shares.flatMap((across) =>
      shares.map((down) => this.toDegrees(...camera.toPlane(across * camera.width, down * camera.height))),
    );
    const [longitudes, latitudes] = [0, 1].map((axis) => places.map((place) => place[axis]));
    const [hasSouthPole, hasNorthPole] = [-90, 90].map((latitude) => {
      const [x, y] = camera.toScreen(...this.flatten(this.longitude, latitude));
      return x >= 0 && y >= 0 && x <= camera.width && y <= camera.height;
    });
    const hasPole = hasSouthPole || hasNorthPole;
    return {
      west: hasPole ? this.longitude - 180 : Math.min(...longitudes),
      east: hasPole ? this.longitude + 180 : Math.max(...longitudes),
      south: hasSouthPole ? -90 : Math.min(...latitudes),
      north: hasNorthPole ? 90 : Math.max(...latitudes),
    };
  }
}
