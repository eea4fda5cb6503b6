// The lineage chart: a band for each region's life, and a curve for each merge and split.

import { pathThrough } from "./chart.js";
import { timeAxis } from "./time-axis.js";
import { INK, lineColour } from "./colours.js";
import { counted, fill, grouped, largest, byId, svg, whenResized } from "./dom.js";

/** @typedef {import("./types.js").Lifetime} Lifetime */

const THICKEST = 34;
const DIGIT_WIDTH = 7;

/**
 * Puts each life in the free lane nearest to a larger relative's, so that branches stay short.
 * @param {import("./types.js").Overview["lineage"]} lineage
 * @param {(lifetime: Lifetime) => [number, number]} extent
 */
function intoLanes({ lives, branches }, extent) {
  /** @type {Lifetime[][]} */
  const lanes = [];
  /** @param {Lifetime} lifetime @param {Lifetime[]} lane */
  const fits = (lifetime, lane) =>
    lane.every((other) => extent(other)[1] < extent(lifetime)[0] || extent(lifetime)[1] < extent(other)[0]);
  for (const lifetime of lives) {
    const relatives = new Set(
      branches.flatMap(([, from, to]) =>
        from === lifetime.line ? [to] : to === lifetime.line ? [from] : [],
      ),
    );
    const relativeLane = lanes.findIndex((lane) => lane.some(({ line }) => relatives.has(line)));
    const free = lanes.map((_, at) => at).filter((at) => fits(lifetime, lanes[at]));
    free.sort((a, b) => Math.abs(a - relativeLane) - Math.abs(b - relativeLane));
    if (free.length && (relativeLane < 0 || Math.abs(free[0] - relativeLane) <= 4))
      lanes[free[0]].push(lifetime);
    else lanes.splice(relativeLane < 0 ? lanes.length : relativeLane + (lanes.length % 2), 0, [lifetime]);
  }
  return lanes;
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showLineage(run, player) {
  const { lives, branches, total } = run.lineage;
  const box = byId("lineage");
  const which =
    total > lives.length
      ? `The ${lives.length} largest of ${grouped(total)} regions`
      : counted(total, "region");
  byId("lineage-about").textContent = total
    ? `${which}${run.hasTrueRegions ? ", from the ground truth, as the sensors hold none" : ""}. A thicker band has more sensors; a solid curve is a merge and a dashed one a split. Click a band to go there.`
    : "The sensors never held a region.";
  if (!total) return;
  const idLengths = lives.flatMap(({ ids }) => ids.map(([, id]) => id.split("/")[0].length));
  const labelWidth = DIGIT_WIDTH * (largest(idLengths) + 1);
  const peaks = new Map(lives.map((lifetime) => [lifetime, largest(lifetime.sizes)]));
  const biggest = largest(peaks.values());
  const thickness = (/** @type {number} */ size) => 2 + THICKEST * Math.sqrt(size / Math.max(biggest, 30));
  const cursor = svg("line", { class: "cursor" });
  let axis = timeAxis(run, 0, 1);
  const follow = () => fill(cursor, { x1: axis.x(player.frame.tick), x2: axis.x(player.frame.tick) });

  /** @param {Lifetime} lifetime @param {number} middle */
  function band(lifetime, middle) {
    const { line, ids, first, sizes } = lifetime;
    const [[, id], ...later] = ids;
    const edges = [...sizes, sizes[sizes.length - 1]];
    const x = (/** @type {number} */ at) =>
      axis.x(first + Math.min(at, sizes.length - 1)) + (at < sizes.length ? 0 : 3);
    const half = (/** @type {number} */ side) =>
      `${pathThrough(edges, x, (size) => middle + (side * thickness(size)) / 2)}V${middle - side / 4}H${x(0)}Z`;
    const about = `${id}: ticks ${first} to ${first + sizes.length - 1}, at most ${counted(peaks.get(lifetime) ?? 0, "sensor")}`;
    const group = svg("g", { class: "life" }, svg("title", {}, about));
    group.append(...[-1, 1].map((side) => svg("path", { d: half(side), fill: lineColour(line) })));
    group.append(
      svg("text", { x: x(0) - 4, y: middle + 4, "text-anchor": "end", class: "halo" }, id.split("/")[0]),
    );
    // Some protocols rename a region when it merges or splits.
    let free = 0;
    for (const [tick, name] of later) {
      const left = axis.x(tick);
      if (left < free || left + labelWidth > x(sizes.length)) continue;
      group.append(svg("text", { x: left, y: middle + 4, class: "halo strong" }, `▸${name.split("/")[0]}`));
      free = left + labelWidth + 10;
    }
    group.onclick = async (event) => {
      event.stopPropagation();
      await player.seek(Math.min(Math.max(tickUnder(event), first), first + sizes.length - 1));
      const number = player.frame.regions.findIndex((region) => region.line === line) + 1;
      const holder = number ? player.frame.regionNumbers.indexOf(number) : -1;
      if (holder >= 0) player.reveal(holder);
    };
    return group;
  }

  /** @param {MouseEvent} event */
  const tickUnder = (event) => axis.tickAt(event.clientX - box.getBoundingClientRect().left);

  whenResized(box, () => {
    const width = box.clientWidth;
    axis = timeAxis(run, labelWidth + 10, width - 24);
    const lanes = intoLanes(run.lineage, ({ first, sizes }) => [
      axis.x(first) - labelWidth,
      axis.x(first + sizes.length),
    ]);
    /** @type {Map<number, {lifetime: Lifetime, y: number}>} */
    const placed = new Map();
    let height = 22;
    for (const lane of lanes) {
      const room = Math.max(11, thickness(largest(lane.map((lifetime) => peaks.get(lifetime) ?? 0)))) + 4;
      for (const lifetime of lane) placed.set(lifetime.line, { lifetime, y: height + room / 2 });
      height += room;
    }
    const picture = svg(
      "svg",
      { width, height: height + 4, role: "img", "aria-label": "Lineage" },
      ...axis.labels(13),
    );
    for (const [tick, from, to] of branches) {
      const source = placed.get(from);
      const target = placed.get(to);
      if (!source || !target) continue;
      const start = axis.x(Math.max(tick - 1, run.series.first));
      const end = axis.x(tick);
      const isSplit = target.lifetime.first === tick;
      const d = `M${start} ${source.y}C${end} ${source.y} ${start} ${target.y} ${end} ${target.y}`;
      picture.append(
        svg("path", {
          d,
          fill: "none",
          stroke: INK,
          opacity: 0.55,
          "stroke-dasharray": isSplit ? "3 2" : "none",
        }),
      );
    }
    picture.append(
      ...[...placed.values()].map(({ lifetime, y }) => band(lifetime, y)),
      fill(cursor, { y1: 18, y2: height }),
    );
    picture.onclick = (event) => player.seek(tickUnder(event));
    box.replaceChildren(picture);
    follow();
  });
  player.subscribe(follow);
}
