// A line chart over the ticks, with a cursor that follows the player and moves it.

import { VERDICT_COLOURS } from "./colours.js";
import { clamp, compact, fill, grouped, html, largest, roundStep, svg, whenResized } from "./dom.js";
import { timeAxis } from "./time-axis.js";

/**
 * @typedef {object} Curve
 * @property {string} name
 * @property {import("./types.js").Column} values
 * @property {string} colour
 * @property {"line" | "area" | "band" | "dashed" | "dotted"} [style]
 * @property {boolean} [isRight] Whether it is read on the right axis.
 */

const STROKES = {
  line: { "stroke-width": 1.8 },
  area: { "stroke-width": 1.8 },
  band: { "stroke-width": 7, "stroke-opacity": 0.28 },
  dashed: { "stroke-width": 1.6, "stroke-dasharray": "6 3" },
  dotted: { "stroke-width": 1.8, "stroke-dasharray": "1 3.5", "stroke-linecap": "round" },
};

/** The stretches of ticks with one verdict, as places in the series. @param {import("./types.js").Verdict[]} verdicts */
export function stretches(verdicts) {
  /** @type {{verdict: import("./types.js").Verdict, from: number, to: number}[]} */
  const found = [];
  // In a long run, a stretch takes in gaps that are too narrow to see.
  const slack = Math.floor(verdicts.length / 1000);
  /** @type {Map<string, {to: number}>} */
  const latest = new Map();
  for (const [at, verdict] of verdicts.entries()) {
    const open = latest.get(verdict);
    if (open && at - open.to <= 1 + slack) {
      open.to = at;
    } else if (verdict !== "ok") {
      const stretch = { verdict, from: at, to: at };
      found.push(stretch);
      latest.set(verdict, stretch);
    }
  }
  return found;
}

/**
 * Path data through the values. Where ticks share a pixel it keeps their least and greatest.
 * @param {ArrayLike<number | null>} values
 * @param {(at: number) => number} x
 * @param {(value: number) => number} y
 */
export function pathThrough(values, x, y) {
  const group = Math.max(1, Math.floor(1 / (x(1) - x(0))));
  let path = "";
  let move = "M";
  for (let start = 0; start < values.length; start += group) {
    let low = Infinity;
    let high = -Infinity;
    for (let at = start; at < start + group; at++) {
      low = Math.min(low, values[at] ?? low);
      high = Math.max(high, values[at] ?? high);
    }
    for (const value of low > high ? [] : new Set([high, low])) {
      // The step of no length lets a point with no neighbour show.
      path += `${move}${x(start).toFixed(1)} ${y(value).toFixed(1)}${move === "M" ? "h.01" : ""}`;
      move = "L";
    }
    if (low > high) move = "M";
  }
  return path;
}

/** @param {Curve[]} curves @param {number} steps @param {boolean} isLog */
function valueAxis(curves, steps, isLog) {
  const most = largest(curves.map(({ values }) => largest(values)));
  if (isLog) {
    const decades = Math.max(1, Math.ceil(Math.log10(most + 1)));
    const marks = Array.from({ length: decades }, (_, at) => 10 ** (at + 1));
    return {
      marks: [0, ...marks.filter((_, at) => decades <= 5 || (decades - at) % 2)],
      share: (/** @type {number} */ value) => Math.log10(Math.max(0, value) + 1) / decades,
    };
  }
  // A protocol that has gone wrong can count fewer holes than none.
  const least = -largest(curves.map(({ values }) => largest(values.map((value) => -(value ?? 0)))));
  const step = roundStep(most - least, steps);
  const low = Math.floor(least / step);
  const high = Math.max(1, Math.ceil(most / step));
  const marks = Array.from({ length: high - low + 1 }, (_, at) => (low + at) * step + 0);
  return { marks, share: (/** @type {number} */ value) => (value / step - low) / (high - low) };
}

/** @param {Curve} curve @param {string} d */
const stroke = ({ colour, style = "line" }, d) =>
  svg("path", {
    d,
    fill: "none",
    stroke: colour,
    "stroke-linejoin": "round",
    "stroke-linecap": style === "dashed" ? "butt" : "round",
    ...STROKES[style],
  });

/**
 * @param {import("./data.js").Run} run
 * @param {import("./player.js").Player} player
 * @param {{into: HTMLElement, title: string, curves: Curve[], mayBeLog?: boolean}} chart
 */
export function addChart(run, player, { into, title, curves, mayBeLog }) {
  const { first, verdict } = run.series;
  // As wide as they will ever be, so that the key does not jump during play.
  const readings = curves.map(({ values }) =>
    html("b", { style: `min-width:${grouped(largest(values)).length}ch` }),
  );
  const key = curves.map((curve, at) =>
    html(
      "span",
      {},
      svg("svg", { width: 20, height: 8 }, stroke(curve, "M2 4H18")),
      curve.name,
      readings[at],
    ),
  );
  const log = html("input", { type: "checkbox" });
  const plot = html("div", { class: "plot" });
  // One curve that dwarfs the rest, as the link layer's does, would flatten them.
  const parts = curves.filter(({ name }) => name !== "total");
  const [highest, next] = parts.map(({ values }) => largest(values)).sort((a, b) => b - a);
  log.checked = Boolean(mayBeLog) && next > 0 && highest > 8 * next;
  const head = html(
    "div",
    { class: "bar" },
    html("h2", {}, title),
    mayBeLog ? html("label", {}, log, " log scale") : "",
  );
  into.append(html("section", { class: "card chart" }, head, html("div", { class: "key" }, ...key), plot));
  const cursor = svg("line", { class: "cursor" });
  let axis = timeAxis(run, 0, 1);

  function follow(tick = player.frame.tick) {
    fill(cursor, { x1: axis.x(tick), x2: axis.x(tick) });
    for (const [at, { values }] of curves.entries()) {
      const value = values[tick - first];
      readings[at].textContent = value === null ? "–" : grouped(value);
    }
  }

  function draw() {
    const { clientWidth: width, clientHeight: height } = plot;
    const left = 42;
    const right = width - 34;
    const top = 10;
    const bottom = height - 20;
    axis = timeAxis(run, left, right);
    const picture = svg(
      "svg",
      { width, height, role: "img", "aria-label": title },
      ...axis.labels(height - 3),
    );
    for (const { verdict: found, from, to } of stretches(verdict)) {
      const [start, end] = [from - 0.5, to + 0.5].map((at) => clamp(axis.x(first + at), left, right));
      const box = { x: start, width: Math.max(1, end - start), y: top, height: bottom - top };
      picture.append(
        svg("rect", { ...box, fill: VERDICT_COLOURS[found], opacity: 0.13 }, svg("title", {}, found)),
      );
    }
    for (const isRight of [false, true]) {
      const own = curves.filter((curve) => Boolean(curve.isRight) === isRight);
      if (!own.length) continue;
      const { marks, share } = valueAxis(own, clamp(Math.floor(height / 34), 2, 5), log.checked);
      const y = (/** @type {number} */ value) => bottom - share(value) * (bottom - top);
      for (const mark of marks) {
        /** @type {import("./dom.js").Attributes} */
        const position = isRight
          ? { x: right + 6, style: `fill:${own[0].colour}` }
          : { x: left - 6, "text-anchor": "end" };
        picture.append(svg("text", { ...position, y: y(mark) + 4 }, compact(mark)));
        if (!isRight) picture.prepend(svg("path", { class: "grid", d: `M${left} ${y(mark)}H${right}` }));
      }
      for (const curve of own) {
        const d = pathThrough(curve.values, (at) => axis.x(first + at), y);
        if (curve.style === "area" && d)
          picture.append(svg("path", { d: `${d}V${y(0)}H${left}Z`, fill: curve.colour, opacity: 0.16 }));
        picture.append(stroke(curve, d));
      }
    }
    picture.append(fill(cursor, { y1: top, y2: bottom }));
    plot.replaceChildren(picture);
    follow();
  }

  const tickUnder = (/** @type {MouseEvent} */ event) =>
    axis.tickAt(event.clientX - plot.getBoundingClientRect().left);
  plot.onpointermove = (event) => {
    // A finger that moves is scrolling the page, so only its tap counts.
    if (event.pointerType !== "mouse") return;
    if (event.buttons & 1) player.seek(tickUnder(event));
    else follow(tickUnder(event));
  };
  plot.onpointerdown = plot.onpointermove;
  plot.onclick = (event) => player.seek(tickUnder(event));
  plot.onpointerleave = () => follow();
  log.onchange = draw;
  whenResized(plot, draw);
  player.subscribe(() => follow());
}
