// The borders, roads and places that `--overlay` gave.

import { shortened } from "./dom.js";

const OVERLAY_COLOUR = "#5d4e9c";
const MOST_PLACE_NAMES = 60;

/** @param {import("./marks.js").Marks} marks @param {import("./types.js").Overlay} overlay */
export function drawOverlayLines(marks, { grain, lines }) {
  const { context, camera } = marks;
  const [left, top] = camera.toScreen(0, 0);
  const scale = grain * marks.scale;
  for (const steps of lines) {
    let x = left + steps[0] * scale;
    let y = top - steps[1] * scale;
    let unseen = 0;
    context.moveTo(x, y);
    for (let at = 2; at < steps.length; at += 2) {
      x += steps[at] * scale;
      y -= steps[at + 1] * scale;
      // Steps of less than a pixel are drawn together.
      unseen += (Math.abs(steps[at]) + Math.abs(steps[at + 1])) * scale;
      if (unseen < 1 && at + 2 < steps.length) continue;
      context.lineTo(x, y);
      unseen = 0;
    }
  }
  context.lineJoin = "round";
  marks.paintPath(null, `${OVERLAY_COLOUR}a0`, 1.1);
}

/** @param {import("./marks.js").Marks} marks @param {import("./types.js").Overlay} overlay */
export function drawOverlayPoints(marks, { grain, points }) {
  const { context, camera } = marks;
  let named = 0;
  for (const [east, north, name] of points) {
    const [x, y] = camera.toScreen(east * grain, north * grain);
    if (x < 0 || y < 0 || x > camera.width || y > camera.height) continue;
    context.rect(x - 3, y - 3, 6, 6);
    marks.paintPath(OVERLAY_COLOUR, "#fff");
    if (!name || named === MOST_PLACE_NAMES) continue;
    const text = shortened(name, 28);
    const width = marks.widthOf(text, "italic 600 11.5px") + 6;
    const start = x + 5 + width > camera.width ? x - 5 - width : x + 5;
    if (!marks.reserve(null, [start, y - 7, start + width, y + 7])) continue;
    marks.caption(text, start, y - 7, "italic 600 11.5px", OVERLAY_COLOUR);
    named++;
  }
}
