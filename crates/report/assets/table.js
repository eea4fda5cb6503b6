// Tables whose rows lead to a place on the map.

import { byId, html, linkButton, redraw } from "./dom.js";

/**
 * @typedef {object} Row
 * @property {string} key Tells it from the table's other rows, also after the table is drawn anew.
 * @property {import("./dom.js").Child[]} cells
 * @property {() => unknown} act
 * @property {boolean} [isCurrent]
 */

/** The row under which a copy of the map stands. @type {{box: HTMLElement, key: string} | null} */
let previewed = null;

/** @param {HTMLElement} box @param {string} key */
const rowOf = (box, key) => box.querySelector(`tr[data-key="${CSS.escape(key)}"]`);

function isMapInView() {
  const { top, bottom, height } = byId("map").getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0) > 0.6 * Math.min(height, innerHeight);
}

/** Brings the copy up to date, if there is one. */
export function copyMap() {
  const map = byId("map");
  const copy = document.querySelector(".preview canvas");
  if (!(map instanceof HTMLCanvasElement && copy instanceof HTMLCanvasElement)) return;
  copy.width = map.width;
  copy.height = map.height;
  copy.getContext("2d")?.drawImage(map, 0, 0);
}

function placePreview() {
  document.querySelector(".preview")?.remove();
  const row = previewed && rowOf(previewed.box, previewed.key);
  if (!row) return;
  const copy = html("canvas", { role: "img", "aria-label": "The map at this row" });
  const link = linkButton("Go to the map ↑", () => byId("stage").scrollIntoView());
  row.after(html("tr", { class: "preview" }, html("td", { colspan: row.children.length }, copy, link)));
  copyMap();
}

/** The row stays where it is. If the map is out of view, a copy comes to the row. @param {HTMLElement} box @param {Row} row */
async function choose(box, { key, act }) {
  const top = () => rowOf(box, key)?.getBoundingClientRect().top;
  const before = top();
  previewed = isMapInView() ? null : { box, key };
  await act();
  placePreview();
  const after = top();
  if (before !== undefined && after !== undefined) scrollBy(0, after - before);
  document.querySelector(".preview")?.scrollIntoView({ block: "nearest" });
}

/** Forgets the copy of the map, which no longer belongs to its row. */
export function dropPreview() {
  previewed = null;
  placePreview();
}

/** @param {HTMLElement} box @param {string[]} heads @param {Row[]} rows */
export function showTable(box, heads, rows) {
  const body = rows.map((row) => {
    const attributes = { tabindex: 0, "data-key": row.key, class: row.isCurrent ? "current" : "" };
    const element = html("tr", attributes, ...row.cells.map((cell) => html("td", {}, cell)));
    element.onclick = () => choose(box, row);
    element.onkeydown = (event) => {
      if (event.key === "Enter") choose(box, row);
    };
    return element;
  });
  const head = html("tr", {}, ...heads.map((text) => html("th", {}, text)));
  redraw(box, [html("table", {}, html("thead", {}, head), html("tbody", {}, ...body))]);
  if (previewed?.box === box) placePreview();
}
