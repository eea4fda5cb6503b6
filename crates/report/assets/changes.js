// What became of the regions: on the map, and as rows of the list.

import { BLUE, GREY, INK, RED } from "./colours.js";
import { chip, grouped, html } from "./dom.js";

/** @typedef {import("./types.js").Change} Change */

const MOST_CHANGE_LABELS = 16;
/** In the order in which a tick lists them. */
export const CHANGE_KINDS = {
  merged: { word: "merged", colour: "#b3261e" },
  split: { word: "split", colour: BLUE },
  appeared: { word: "appeared", colour: RED },
  vanished: { word: "vanished", colour: "#586474" },
  "hole-appeared": { word: "hole appeared", colour: "#00694c" },
  "hole-vanished": { word: "hole vanished", colour: GREY },
};

/** @param {Change} change */
export const changeSentence = ({ kind, text }) =>
  html("span", {}, chip(CHANGE_KINDS[kind].colour), text[0].toUpperCase() + text.slice(1));

/** @param {import("./data.js").Run} run @returns {import("./list.js").Topic} */
export function changesTopic({ changes, changesNote, series }) {
  return {
    noun: "change",
    remark: changesNote ? ` ${changesNote}` : "",
    heads: ["Change"],
    rows: changes,
    kinds: Object.entries(CHANGE_KINDS).map(([kind, { word }]) => [kind, word]),
    cells(at) {
      const change = changes[at];
      const details = [change.place && `at ${change.place}`, change.area].filter(Boolean).join(" · ");
      // A change leads from one tick to the next, so either can make it untrue.
      const verdicts = [0, 1].map((back) => series.verdict[change.tick - series.first - back]);
      const doubt = verdicts.find((verdict) => verdict && verdict !== "ok");
      const warning = doubt ? html("small", { class: doubt }, `not verified: ${doubt}`) : "";
      return [html("div", {}, changeSentence(change), warning, html("small", {}, details))];
    },
  };
}

/** @param {import("./data.js").Run} run */
export function changesByKind({ changes }) {
  const counts = Object.entries(CHANGE_KINDS).map(([kind, { word }]) => {
    const count = changes.filter((change) => change.kind === kind).length;
    return count ? `${grouped(count)} ${word}` : "";
  });
  return counts.filter(Boolean).join(", ");
}

/** A dot for each, and a word for the most notable. @param {import("./marks.js").Marks} marks @param {Change[]} changes @param {number | null} chosen */
export function drawChanges(marks, changes, chosen) {
  const shown = changes.flatMap(({ kind, sensor }) =>
    sensor !== null && marks.isInView(sensor) ? [{ sensor, ...CHANGE_KINDS[kind] }] : [],
  );
  shown.sort((a, b) => Number(b.sensor === chosen) - Number(a.sensor === chosen));
  const isCrowded = shown.length > 300;
  for (const { sensor, colour } of shown.toReversed()) {
    marks.circle(sensor, isCrowded ? 2.5 : 5);
    marks.paintPath(colour, "#fff", isCrowded ? 0.7 : 1.8);
  }
  for (const { sensor, word, colour } of shown.slice(0, MOST_CHANGE_LABELS)) {
    const width = marks.widthOf(word, "700 11.5px") + 10;
    const gap = sensor === chosen ? 16 : 8;
    const top = marks.yOf(sensor) - 8;
    const left = [marks.xOf(sensor) + gap, marks.xOf(sensor) - gap - width]
      .filter((side) => side >= 0 && side + width <= marks.camera.width)
      .find((side) => marks.reserve(sensor, [side, top, side + width, top + 16]));
    if (left === undefined) continue;
    marks.context.roundRect(left, top, width, 16, 8);
    marks.paintPath("#fffffff0", colour, 1.3);
    marks.write(word, left + width / 2, top + 8.5, "700 11.5px", INK);
  }
}
