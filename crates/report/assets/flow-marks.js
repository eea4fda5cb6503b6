// Messages on the map: a mark for each hop of the step, and a fading trail of those before it.

import { INK, VERDICT_COLOURS } from "./colours.js";
import { clamp } from "./dom.js";
import { COLLIDED_SHAPE, LOST_SHAPE } from "./kinds.js";

/** @typedef {import("./flow.js").Hop} Hop */
/** @typedef {import("./marks.js").Marks} Marks */

const TRAIL_STEPS = 40;
/** How far along its link a mark rests, so that it leaves both the sender and the arrow's head in sight. */
const RESTING_SHARE = 0.5;
/** On a link of fewer pixels there is no room for an arrow, and the mark rests nearer to the recipient. */
const SHORTEST_ARROW = 26;

/** @param {Marks} marks @param {Hop} hop */
export const isHopInView = (marks, { from, to }) => marks.isInView(from, 20) || marks.isInView(to, 20);

/** A hop keeps to the right of its link, so that it does not cover one that comes the other way. @param {Marks} marks @param {Hop} hop */
function trackOf({ xOf, yOf }, { from, to }) {
  const length = Math.hypot(xOf(to) - xOf(from), yOf(to) - yOf(from)) || 1;
  const east = (xOf(to) - xOf(from)) / length;
  const south = (yOf(to) - yOf(from)) / length;
  const lane = Math.min(length / 14, 4);
  return {
    length,
    hasArrow: length >= SHORTEST_ARROW,
    restingShare: length >= SHORTEST_ARROW ? RESTING_SHARE : 0.75,
    /** @param {number} along @returns {[number, number]} */
    point: (along, aside = 0) => [
      xOf(from) + east * along - south * (lane + aside),
      yOf(from) + south * along + east * (lane + aside),
    ],
  };
}

/** Pales the links and sensors, so that the trail stands out from them. @param {Marks} marks */
export function drawVeil({ context, camera }) {
  context.fillStyle = "#ffffff8c";
  context.fillRect(0, 0, camera.width, camera.height);
}

/** @param {Marks} marks @param {import("./flow.js").FlowPlayer} player @param {import("./kinds.js").KindStyles} styleOf */
export function drawTrail(marks, { step, steps, position }, styleOf) {
  const { context } = marks;
  const width = clamp(marks.camera.spacing / 9, 1.6, 3);
  // The way that the moving messages came matters more than what is over.
  const moving = new Set(step?.hops.map(({ kind }) => kind));
  for (let age = Math.min(position, TRAIL_STEPS); age > 0; age--) {
    for (const hop of steps[position - age].hops) {
      if (hop.cause || !isHopInView(marks, hop)) continue;
      const track = trackOf(marks, hop);
      context.globalAlpha = moving.has(hop.kind) ? 0.4 + 0.45 * 0.9 ** age : 0.1 + 0.3 * 0.8 ** age;
      context.moveTo(...track.point(0));
      context.lineTo(...track.point(track.length));
      marks.paintPath(null, styleOf(hop.kind).colour, width);
    }
  }
  context.globalAlpha = 1;
}

/** @param {Marks} marks @param {Hop} hop @param {string} colour */
function drawTrack(marks, hop, colour) {
  const { context } = marks;
  const track = trackOf(marks, hop);
  const head = track.hasArrow ? clamp(track.length / 6, 5.5, 10) : 0;
  const tip = track.length - head / 2;
  context.moveTo(...track.point(head));
  context.lineTo(...track.point(hop.cause ? track.length * track.restingShare : tip - head / 2));
  marks.paintPath(null, colour, clamp(track.length / 9, 1.8, 3));
  if (head && !hop.cause) {
    context.moveTo(...track.point(tip));
    context.lineTo(...track.point(tip - head, head / 2));
    context.lineTo(...track.point(tip - head, -head / 2));
    marks.paintPath(colour, null);
  }
  if (hop.collidedWith !== null) {
    context.setLineDash([3, 3]);
    marks.line(hop.collidedWith, hop.to);
    marks.paintPath(null, VERDICT_COLOURS.mismatch, 1.3);
    context.setLineDash([]);
  }
}

/** @param {Hop} hop */
export const lossShape = ({ cause }) => (cause === "collision" ? COLLIDED_SHAPE : LOST_SHAPE);

/** @param {Marks} marks @param {import("./flow.js").FlowPlayer} player @param {import("./kinds.js").KindStyles} styleOf */
export function drawHops(marks, { step, share }, styleOf) {
  const { context } = marks;
  const hops = (step?.hops ?? []).filter((hop) => isHopInView(marks, hop));
  // Losses lie on top.
  hops.sort((a, b) => Number(Boolean(a.cause)) - Number(Boolean(b.cause)));
  for (const hop of hops) drawTrack(marks, hop, styleOf(hop.kind).colour);
  for (const hop of hops) {
    const track = trackOf(marks, hop);
    const reached = share ?? track.restingShare;
    const { colour, shape } = styleOf(hop.kind);
    const isLost = hop.cause !== null && reached >= track.restingShare;
    const outline = isLost ? lossShape(hop) : shape;
    if (!outline) continue;
    // On short links a crowd of marks shrinks, or a wave would be one blot.
    const least = isLost ? 4.5 : clamp(Math.max(track.length / 2.8, 9 / Math.sqrt(hops.length)), 2.6, 4.5);
    const radius = clamp(track.length / 6, least, 7);
    const path = new Path2D(outline);
    context.save();
    context.translate(...track.point(track.length * (isLost ? track.restingShare : reached)));
    context.scale(radius, radius);
    context.fillStyle = isLost ? VERDICT_COLOURS.mismatch : colour;
    context.strokeStyle = isLost ? "#fff" : INK;
    context.lineWidth = Math.min(1.8 / radius, 0.4);
    context.stroke(path);
    context.fill(path);
    context.restore();
  }
}

/** The hop whose mark rests at this point of the screen. @param {Marks} marks @param {Hop[]} hops @param {number} x @param {number} y */
export function hopAt(marks, hops, x, y) {
  let nearest = null;
  let least = 12;
  for (const hop of hops) {
    const track = trackOf(marks, hop);
    const [markX, markY] = track.point(track.length * track.restingShare);
    const distance = Math.hypot(markX - x, markY - y);
    if (distance >= least) continue;
    nearest = hop;
    least = distance;
  }
  return nearest;
}
