// Draws radio lanes over a stretch of time.

import { BLUE, GREEN, INK, ORANGE, SKY, VERDICT_COLOURS } from "./colours.js";
import { clamp, roundStep, shortened, svg } from "./dom.js";

/** @typedef {import("./air.js").Bar} Bar */
/** @typedef {import("./air.js").Lane} Lane */
/** @typedef {import("./air.js").Span} Span */

export const LANE_HEIGHT = 38;
export const NAME_WIDTH = 132;
export const AXIS_HEIGHT = 22;
export const AWAKE_COLOUR = "#e6eaef";
/** A bar is at least this many pixels wide. */
const THINNEST = 1.5;
/** In the order of drawing. Sending is a lane's upper row, and receiving its lower one. */
export const BAR_STYLES = {
  sent: { name: "sent", colour: BLUE, top: 4, height: 15 },
  ack: { name: "ack sent", colour: SKY, top: 4, height: 15 },
  received: { name: "received", colour: GREEN, top: 22, height: 7 },
  lost: { name: "lost otherwise", colour: ORANGE, top: 21, height: 13 },
  collision: { name: "lost in a collision", colour: VERDICT_COLOURS.mismatch, top: 21, height: 13 },
};
export const MARK_SYMBOLS = new Map([
  ["access-failure", "▼"],
  ["no-ack", "▽"],
  ["death", "†"],
  ["reboot", "↻"],
]);

const MILLISECONDS = new Intl.NumberFormat("en", { maximumFractionDigits: 3 });
/** @param {number} microseconds */
export const inMilliseconds = (microseconds) => MILLISECONDS.format(microseconds / 1000);

/** Maps times to pixels and back. @param {Span} view @param {number} width */
export function timelineScale({ start, end }, width) {
  const right = width - 4;
  const perPixel = (end - start) / (right - NAME_WIDTH);
  return {
    perPixel,
    x: (/** @type {number} */ time) => clamp(NAME_WIDTH + (time - start) / perPixel, NAME_WIDTH, right),
    timeAt: (/** @type {number} */ x) => start + (x - NAME_WIDTH) * perPixel,
  };
}

/** @param {Span[]} spans @param {(time: number) => number} x @param {number} top @param {number} height */
function boxes(spans, x, top, height) {
  const box = (/** @type {Span} */ { start, end }) => {
    const width = Math.max(THINNEST, x(end) - x(start)).toFixed(1);
    return `M${x(start).toFixed(1)} ${top}h${width}v${height}h-${width}z`;
  };
  return [...new Set(spans.map(box))].join("");
}

/** @param {Lane} lane @param {Span} view @param {(time: number) => number} x @param {number[]} outlined Frames' ids. */
function laneShapes({ bars, awake, marks }, view, x, outlined) {
  const isInView = (/** @type {Span} */ { start, end }) => start < view.end && end > view.start;
  const shown = bars.filter(isInView);
  /** @type {SVGElement[]} */
  const shapes = [
    svg("path", {
      class: "awake",
      fill: AWAKE_COLOUR,
      d: boxes(awake.filter(isInView), x, 2, LANE_HEIGHT - 4),
    }),
  ];
  for (const [style, { colour, top, height }] of Object.entries(BAR_STYLES)) {
    const spans = shown.filter((bar) => bar.style === style);
    if (spans.length)
      shapes.push(svg("path", { class: style, fill: colour, d: boxes(spans, x, top, height) }));
  }
  for (const bar of shown) {
    const { top, height } = BAR_STYLES[bar.style];
    const room = x(bar.end) - x(bar.start);
    const text = bar.style === "sent" ? bar.frame.kind : bar.style === "collision" ? "✕" : "";
    if (text && room > 6.2 * text.length + 6) {
      const place = { x: x(bar.start) + room / 2, y: top + height - 3.5, "text-anchor": "middle" };
      shapes.push(svg("text", { ...place, class: "on-bar" }, text));
    }
    if (outlined.includes(bar.frame.id)) {
      shapes.push(
        svg("path", { class: "outline", stroke: INK, fill: "none", d: boxes([bar], x, top, height) }),
      );
    }
  }
  for (const { time, kind } of marks.filter(({ time }) => time >= view.start && time <= view.end)) {
    const place = { x: x(time), y: 16, "text-anchor": "middle" };
    shapes.push(svg("text", { ...place, class: "halo strong" }, MARK_SYMBOLS.get(kind) ?? "?"));
  }
  return shapes;
}

/**
 * @param {(Lane & {name: string, fill: string})[]} lanes
 * @param {Span} view
 * @param {number} width
 * @param {number[]} outlined The ids of the frames to outline.
 */
export function timelinePicture(lanes, view, width, outlined) {
  const { x } = timelineScale(view, width);
  const height = AXIS_HEIGHT + LANE_HEIGHT * lanes.length;
  const picture = svg("svg", { width, height, role: "img", "aria-label": "Radio timeline" });
  for (const [row, lane] of lanes.entries()) {
    const name = svg(
      "g",
      { class: "lane" },
      svg("title", {}, lane.name),
      svg("rect", { x: 0, y: 7, width: NAME_WIDTH - 8, height: LANE_HEIGHT - 14, rx: 5, fill: lane.fill }),
      svg("text", { x: 7, y: LANE_HEIGHT / 2 + 4 }, shortened(lane.name, 18)),
    );
    const transform = `translate(0 ${AXIS_HEIGHT + LANE_HEIGHT * row})`;
    picture.append(
      svg("g", { transform, "data-sensor": lane.sensor }, ...laneShapes(lane, view, x, outlined), name),
    );
  }
  const step = roundStep(view.end - view.start, (width - NAME_WIDTH) / 130);
  picture.append(svg("text", { x: 0, y: 13 }, "ms into the run"));
  for (let time = Math.ceil(view.start / step) * step; time < view.end; time += step) {
    picture.append(svg("path", { d: `M${x(time)} 4V${height}`, stroke: INK, "stroke-opacity": 0.1 }));
    if (x(time) < width - 90) picture.append(svg("text", { x: x(time) + 4, y: 13 }, inMilliseconds(time)));
  }
  return picture;
}
