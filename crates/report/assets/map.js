// The map and its controls.

import { drawBaseStation, drawRoutes } from "./base-station.js";
import { Camera, handleGestures } from "./camera.js";
import { Cells } from "./cells.js";
import { cellColours } from "./colours.js";
import { control, handleKeys, html, byId, whenResized } from "./dom.js";
import { describeHop } from "./flow-key.js";
import { drawHops, drawTrail, drawVeil, hopAt, isHopInView } from "./flow-marks.js";
import { kindStyles } from "./kinds.js";
import { drawEvents, drawNames, drawRegionIds, drawScaleBar } from "./labels.js";
import { mapKey, measureKey } from "./map-key.js";
import { Marks } from "./marks.js";
import { wholeRunMeasures } from "./measures.js";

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
  const { messages } = player;
  const styleOf = kindStyles(run);
  /** The map without the step's messages, which move across it. */
  const backdrop = html("canvas");
  /** @type {Marks | undefined} */
  let marks;
  let request = 0;
  let rest = 0;

  function draw() {
    const context = canvas.getContext("2d");
    const { frame, sensor } = player;
    if (!context) return;
    context.setTransform(canvas.width / camera.width, 0, 0, canvas.height / camera.height, 0, 0);
    const showsMessages = messages.wanted !== null;
    const shading = showsMessages ? "plain" : colouring.value;
    context.drawImage(cells.paint(colours(shading, frame)), 0, 0, camera.width, camera.height);
    marks = new Marks(context, camera, frame);
    const measure = measures.get(shading);
    const showsTick = !measure;
    if (showsTick && links.checked) marks.links();
    if (routes.checked && !showsMessages) drawRoutes(run, marks, sensor);
    if (showsTick) marks.sensors();
    if (showsMessages) drawVeil(marks);
    if (messages.flow?.tick === frame.tick) drawTrail(marks, messages, styleOf);
    if (ids.checked) drawNames(marks, run.nameOf);
    if (sensor !== null) marks.selection(sensor, !showsMessages);
    if (showsTick && events.checked) drawEvents(marks, sensor, !showsMessages);
    if (showsTick && ids.checked && !showsMessages) drawRegionIds(marks);
    drawBaseStation(marks);
    if (metres) drawScaleBar(marks, metres);
    if (showsMessages) {
      backdrop.width = canvas.width;
      backdrop.height = canvas.height;
      backdrop.getContext("2d")?.drawImage(canvas, 0, 0);
      drawMessages();
    }
    byId("flow-outside").hidden = !isStepOutOfView(marks);
    colouring.disabled = showsMessages;
    routes.disabled = showsMessages;
    byId("map-key").replaceChildren(
      ...(measure ? measureKey(measure) : mapKey(run, colouring.value, marks.hasDetail)),
    );
  }

  function drawMessages() {
    if (!marks || messages.flow?.tick !== player.frame.tick) return;
    marks.context.drawImage(backdrop, 0, 0, camera.width, camera.height);
    drawHops(marks, messages, styleOf);
  }

  /** @param {Marks} drawn */
  const isStepOutOfView = (drawn) => messages.step?.hops.every((hop) => !isHopInView(drawn, hop));

  /** Goes close to the step's hop that is nearest to the middle of the map. */
  function findStep() {
    const { x, y } = run.network;
    const away = (/** @type {number} */ sensor) => Math.hypot(x[sensor] - camera.x, y[sensor] - camera.y);
    const recipients = messages.step?.hops.map(({ to }) => to);
    if (!recipients) return;
    camera.closeUp(recipients.reduce((best, sensor) => (away(sensor) < away(best) ? sensor : best)));
    moved();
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
  messages.subscribe(draw);
  messages.onMove = drawMessages;
  byId("flow-find").onclick = findStep;
  byId("flow-outside").onclick = findStep;
  handleKeys(() => ({ f: findStep }));
  canvas.onmousemove = ({ offsetX, offsetY }) => {
    const hop = marks && hopAt(marks, messages.step?.hops ?? [], offsetX, offsetY);
    canvas.title = hop ? describeHop(run, hop) : "";
  };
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
