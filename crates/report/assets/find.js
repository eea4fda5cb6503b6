// The search for a sensor or a region. It never picks one of several matches.

import { byId, control, counted, grouped, html, linkButton } from "./dom.js";

/** @typedef {{name: string, sensor: number}} Match */

const MOST_MATCHES_LISTED = 8;

/** The sensor with exactly this name in the data, or -1. @param {import("./data.js").Run} run @param {string} text */
export function sensorNamed({ names, network }, text) {
  if (names.length) return names.indexOf(text);
  return /^\d+$/.test(text) && Number(text) < network.size ? Number(text) : -1;
}

/** Regions of the tick with this id, or with this number before the `@`. @param {import("./types.js").Frame} frame @param {string} text @returns {Match[]} */
function regionsCalled({ regions, regionNumbers }, text) {
  return regions.flatMap(({ id }, at) => {
    const isMeant = id === text || id.startsWith(`${text}@`) || id.startsWith(`${text}/`);
    const sensor = isMeant ? regionNumbers.indexOf(at + 1) : -1;
    return sensor < 0 ? [] : [{ name: `region ${id}`, sensor }];
  });
}

/** @param {import("./data.js").Run} run @param {(spelling: string) => boolean} fits @returns {Match[]} */
function sensorsSpelled(run, fits) {
  const count = Math.max(run.names.length, run.labels.length);
  return Array.from({ length: count }, (_, sensor) => sensor)
    .filter((sensor) => [run.names[sensor], run.labels[sensor]].some((it) => it && fits(it.toLowerCase())))
    .map((sensor) => ({ name: run.nameOf(sensor), sensor }));
}

/** `isSure` is false where the text is only a part of a name. @param {import("./data.js").Run} run @param {import("./types.js").Frame} frame @param {string} text */
function search(run, frame, text) {
  const id = /^#\d+$/.test(text) ? Number(text.slice(1)) : Infinity;
  const named = id < run.network.size ? id : sensorNamed(run, text);
  if (named >= 0) return { matches: [{ name: "", sensor: named }], isSure: true };
  const lower = text.toLowerCase();
  const whole = [...sensorsSpelled(run, (it) => it === lower), ...regionsCalled(frame, text)];
  if (whole.length) return { matches: whole, isSure: true };
  // Digits are in most hashed names by chance.
  return { matches: sensorsSpelled(run, (it) => it.includes(lower)), isSure: !/^[\d@/]+$/.test(text) };
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showFind(run, player) {
  const input = control("find", HTMLInputElement);
  const answer = byId("found");

  /** @param {Match} match */
  function choose({ name, sensor }) {
    answer.replaceChildren(name && `Found ${name}.`);
    player.reveal(sensor);
    input.focus({ preventScroll: true });
  }

  input.oninput = () => answer.replaceChildren();
  input.onkeydown = ({ key }) => {
    const text = input.value.trim();
    if (key === "Escape") answer.replaceChildren();
    if (key !== "Enter" || !text) return;
    const { matches, isSure } = search(run, player.frame, text);
    if (isSure && matches.length === 1) return choose(matches[0]);
    const none = `No sensor, and no region of tick ${player.frame.tick}, is called ${text}.`;
    const heading = isSure && matches.length ? `${counted(matches.length, "match")}:` : none;
    const buttons = matches.slice(0, MOST_MATCHES_LISTED).map((it) => linkButton(it.name, () => choose(it)));
    const unlisted = matches.length - buttons.length;
    answer.replaceChildren(
      html("p", {}, heading, !isSure && matches.length ? " It is a part of:" : ""),
      ...buttons,
      unlisted ? `and ${grouped(unlisted)} more` : "",
    );
  };
  byId("map").addEventListener("pointerdown", () => answer.replaceChildren());
}
