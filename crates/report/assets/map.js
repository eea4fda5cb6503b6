// The map, its controls and its key.

import { baseStationKey, drawBaseStation, drawRoutes } from "./base-station.js";
import { Camera, handleGestures } from "./camera.js";
import { Cells } from "./cells.js";
import { BLUE, GREY, LOAD_RAMP, OFF_RAMP, ON_RAMP, cellColours, fieldEnds, rampPower } from "./colours.js";
import { badge, chip, compact, control, html, largest, byId, whenResized } from "./dom.js";
import { Marks } from "./marks.js";
import { isUniform, wholeRunMeasures } from "./measures.js";

/** Cells are drawn coarsely while the camera moves, and finely after this many quiet milliseconds. */
const REST_MS = 140;
const EARTH_RADIUS = 6371008.8;

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showMap(run, player) {
  const canvas = control("map", HTMLCanvasElement);
  const colouring = control("colouring", HTMLSelectElement);
  const [links, ids, events, routes] = ["links", "ids", "events", "routes"].map((layer) =>
    control(`show-${layer}`, HTMLInputElement),
  );
  const camera = new Camera(run.network);
  const cells = new Cells();
  const measures = wholeRunMeasures(run);
  const colours = cellColours(run, measures);
  const metres = run.isOnEarth ? metresPerUnit(run.network) : 0;
  /** @type {Marks | undefined} */
  let marks;
  let request = 0;
  let rest = 0;

  function draw() {
    const context = canvas.getContext("2d");
    const { frame, sensor } = player;
    if (!context) return;
    context.setTransform(canvas.width / camera.width, 0, 0, canvas.height / camera.height, 0, 0);
    context.drawImage(cells.paint(colours(colouring.value, frame)), 0, 0, camera.width, camera.height);
    marks = new Marks(context, camera, frame);
    const measure = measures.get(colouring.value);
    const showsTick = !measure;
    if (showsTick && links.checked) marks.links();
    if (routes.checked) drawRoutes(run, marks, sensor);
    if (showsTick) marks.sensors();
    if (ids.checked) marks.names(run.nameOf);
    if (sensor !== null) marks.selection(sensor);
    if (showsTick && events.checked) marks.events(sensor);
    if (showsTick && ids.checked) marks.regionIds();
    drawBaseStation(marks);
    if (metres) marks.scaleBar(metres);
    byId("sensor").classList.toggle("left", sensor !== null && marks.xOf(sensor) > camera.width - 300);
    byId("map-key").replaceChildren(
      ...(measure ? measureKey(measure) : mapKey(run, colouring.value, marks.hasDetail)),
    );
  }

  /** @param {number} density */
  function layOutAndDraw(density) {
    cells.layOut(camera, density);
    draw();
  }

  function moved() {
    cancelAnimationFrame(request);
    clearTimeout(rest);
    request = requestAnimationFrame(() => {
      layOutAndDraw(1);
      // Finer cells only smooth the edges of large ones, unless the screen can show them.
      if (camera.spacing > 5 || devicePixelRatio > 1) rest = setTimeout(() => layOutAndDraw(2), REST_MS);
    });
  }

  whenResized(canvas, () => {
    camera.width = canvas.clientWidth || 1;
    camera.height = canvas.clientHeight || 1;
    canvas.width = Math.ceil(camera.width * devicePixelRatio);
    canvas.height = Math.ceil(camera.height * devicePixelRatio);
    layOutAndDraw(1);
    moved();
  });
  handleGestures(canvas, camera, {
    moved,
    clicked(x, y) {
      const label = marks?.labels.find(
        (it) => x >= it.left && x <= it.right && y >= it.top && y <= it.bottom,
      );
      // Close up, a label covers sensors that the user may have meant.
      player.select(label && camera.spacing < 12 ? label.sensor : cells.sensorAt(x, y));
    },
  });
  player.subscribe(draw);
  player.onReveal = (sensor) => {
    camera.reveal(sensor);
    moved();
    byId("stage").scrollIntoView({ block: "nearest" });
  };
  for (const input of [colouring, links, ids, events, routes]) input.onchange = draw;
  for (const [value, { name }] of measures) colouring.append(html("option", { value }, name));
  const moves = {
    "zoom-in": () => camera.zoomBy(1.6),
    "zoom-out": () => camera.zoomBy(1 / 1.6),
    fit: () => camera.fit(),
  };
  for (const [id, move] of Object.entries(moves)) {
    byId(id).onclick = () => {
      move();
      moved();
    };
  }
  byId("save").onclick = () =>
    html("a", { href: canvas.toDataURL(), download: `tick-${player.frame.tick}.png` }).click();
  byId("present").hidden = !document.fullscreenEnabled;
  byId("present").onclick = () =>
    document.fullscreenElement ? document.exitFullscreen() : byId("stage").requestFullscreen();
}

/** Measured along a link in the middle of the network. @param {import("./data.js").Network} network */
function metresPerUnit({ size, x, y, longitude, latitude, neighboursOf }) {
  const a = size >> 1;
  const b = neighboursOf(size >> 1)[0];
  const radians = Math.PI / 180;
  const haversine = (/** @type {number} */ degrees) => Math.sin((degrees * radians) / 2) ** 2;
  const across =
    Math.cos(latitude[a] * radians) *
    Math.cos(latitude[b] * radians) *
    haversine(longitude[a] - longitude[b]);
  const angle = 2 * Math.asin(Math.sqrt(haversine(latitude[a] - latitude[b]) + across));
  return (EARTH_RADIUS * angle) / Math.hypot(x[a] - x[b], y[a] - y[b]) || 0;
}

/** @param {string[]} stops */
const rampBar = (stops) =>
  html("span", { class: "ramp", style: `background:linear-gradient(90deg,${stops})` });

/** @param {import("./measures.js").Measure} measure */
function measureKey(measure) {
  const { title, values, best, worst, format } = measure;
  const scale = isUniform(measure) ? ["at every sensor"] : [rampBar(LOAD_RAMP), format(worst)];
  const items = [html("span", {}, `${title}: ${format(best)} `, ...scale)];
  if (values.some(Number.isNaN)) items.push(html("span", {}, chip(GREY), "none"));
  return items;
}

/** @param {import("./data.js").Run} run @param {string} colouring @param {boolean} hasDetail */
function mapKey(run, colouring, hasDetail) {
  /** @param {import("./dom.js").Child[]} children */
  const item = (...children) => html("span", {}, ...children);
  const [coldest, threshold, hottest] = fieldEnds(run).map(compact);
  const items = [];
  if (colouring === "regions") items.push(item("Colours as in the lineage"));
  else if (run.field)
    items.push(
      item(
        `off ${coldest}`,
        rampBar(OFF_RAMP),
        html("b", {}, threshold),
        rampBar(
          ON_RAMP.map((colour, at) => `${colour} ${100 * (at / (ON_RAMP.length - 1)) ** rampPower(run)}%`),
        ),
        `${hottest} on`,
      ),
    );
  else items.push(item(chip(OFF_RAMP[0]), "off"), item(chip(ON_RAMP[1]), "on"));
  items.push(item(badge(5, true), badge(6, false), "event type, on or off (Δβ₀, Δβ₁)"));
  items.push(item(html("b", {}, "○●"), "unlabelled event"));
  /** @param {string} symbol */
  const blue = (symbol) => html("b", { style: `color:${BLUE}` }, symbol);
  if (largest(run.series.dead)) items.push(item(html("b", {}, "✕"), "dead"), item(blue("◯"), "rebooted"));
  if (largest(run.series.pending)) items.push(item(blue("◆"), "pending"));
  items.push(...baseStationKey(run));
  if (!hasDetail) items.push(item("Zoom in for links and labels"));
  return items;
}
