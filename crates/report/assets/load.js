// How the radio's work is spread over the sensors.

import { batterySentence } from "./battery.js";
import { pathThrough } from "./chart.js";
import { BLUE } from "./colours.js";
import { clipped, compact, grouped, byId, roundStep, svg, whenResized } from "./dom.js";
import { showTable } from "./table.js";

const BUSIEST = 8;

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showLoad(run, player) {
  const { size, sent, sentBytes, received, retries, mostSent } = run.network;
  const box = byId("load-curve");
  if (!run.hasLoads) {
    byId("load-about").textContent = "The record has none.";
    box.hidden = true;
    return;
  }
  const ranked = sent.slice().sort().reverse();
  const median = ranked[size >> 1];
  byId("load-about").textContent =
    `Frames sent in the whole run, busiest first; the median is ${grouped(median)}. The map can be coloured by it.`;

  whenResized(box, () => {
    const { clientWidth: width, clientHeight: height } = box;
    const left = 42;
    const right = width - 8;
    const bottom = height - 20;
    const step = roundStep(mostSent, 3);
    const steps = Math.max(1, Math.ceil(mostSent / step));
    const y = (/** @type {number} */ frames) => bottom - (frames / (steps * step)) * (bottom - 12);
    const picture = svg("svg", { width, height, role: "img", "aria-label": "Frames sent, by rank" });
    for (let mark = 0; mark <= steps * step; mark += step) {
      picture.append(svg("path", { class: "grid", d: `M${left} ${y(mark)}H${right}` }));
      picture.append(svg("text", { x: left - 6, y: y(mark) + 4, "text-anchor": "end" }, compact(mark)));
    }
    const d = pathThrough(ranked, (rank) => left + (rank / Math.max(1, size - 1)) * (right - left), y);
    picture.append(
      svg("path", { d: `${d}V${bottom}H${left}Z`, fill: BLUE, opacity: 0.16 }),
      svg("path", { d, fill: "none", stroke: BLUE, "stroke-width": 1.8 }),
      svg("text", { x: left, y: height - 4 }, "rank 1"),
      svg("text", { x: right, y: height - 4, "text-anchor": "end" }, grouped(size)),
    );
    box.replaceChildren(picture);
  });

  const least = ranked[Math.min(BUSIEST, size) - 1];
  const busiest = [...sent.keys()]
    .filter((sensor) => sent[sensor] >= least)
    .sort((a, b) => sent[b] - sent[a]);
  const rows = busiest.slice(0, BUSIEST).map((sensor) => ({
    key: String(sensor),
    cells: [
      clipped(run.nameOf(sensor)),
      ...[sent, sentBytes, received, retries].map((column) => grouped(column[sensor])),
    ],
    act: () => player.reveal(sensor, { mayScroll: false }),
  }));
  showTable(byId("load"), ["Sensor", "Sent", "Bytes", "Received", "Retries"], rows);
  byId("battery").append(...batterySentence(run, player));
}
