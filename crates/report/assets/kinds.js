// How each kind of message is drawn. Kinds differ in shape as well as in colour.

import { GREY, PALETTE } from "./colours.js";

/** Paths of about radius 1. Their number shares no factor with the palette's, so no two kinds look the same. */
const SHAPES = [
  "M1 0A1 1 0 1 1 -1 0A1 1 0 1 1 1 0Z",
  "M-.88 -.88H.88V.88H-.88Z",
  "M0 -1.35L1.25 .85H-1.25Z",
  "M0 -1.3L1.3 0L0 1.3L-1.3 0Z",
  "M0 -1.45L.44 -.6L1.38 -.45L.71 .23L.85 1.17L0 .75L-.85 1.17L-.71 .23L-1.38 -.45L-.44 -.6Z",
  "M0 1.35L1.25 -.85H-1.25Z",
  "M-.45 -1.2H.45V-.45H1.2V.45H.45V1.2H-.45V.45H-1.2V-.45H-.45Z",
  "M-1.3 -.55H1.3V.55H-1.3Z",
  "M-1.1 -1.1H1.1L.35 0L1.1 1.1H-1.1L-.35 0Z",
];
export const LOST_SHAPE =
  "M-1.2 -.7L-.7 -1.2L0 -.5L.7 -1.2L1.2 -.7L.5 0L1.2 .7L.7 1.2L0 .5L-.7 1.2L-1.2 .7L-.5 0Z";
export const COLLIDED_SHAPE = `M${Array.from({ length: 16 }, (_, corner) => {
  const radius = corner % 2 ? 0.72 : 1.55;
  return [Math.cos, Math.sin].map((axis) => (radius * axis((corner * Math.PI) / 8)).toFixed(2)).join(" ");
}).join("L")}Z`;

/** Kinds such as `ring-query` and `ring-token` count as their family. @param {string} kind */
export const familyOf = (kind) => /^(ring|update|split|init|link)-/.exec(kind)?.[1] ?? kind;

/** Whether a trace has only the losses of this kind, as `Flow::has_only_losses` says. @param {string} kind */
export const hasOnlyLosses = (kind) => kind === "link-layer" || kind === "unknown";

/** @typedef {(kind: string) => {colour: string, shape: string | null}} KindStyles */

/** A family's first kind has the colour of the family in the chart of messages. @param {import("./data.js").Run} run @returns {KindStyles} */
export function kindStyles({ series }) {
  const kinds = Object.keys(series.messages);
  const firsts = kinds.filter((kind) => kinds.find((it) => familyOf(it) === familyOf(kind)) === kind);
  const order = [...new Set([...firsts, ...kinds])];
  return (kind) => {
    const index = order.indexOf(kind);
    if (index < 0) return { colour: GREY, shape: null };
    return { colour: PALETTE[index % PALETTE.length], shape: SHAPES[index % SHAPES.length] };
  };
}
