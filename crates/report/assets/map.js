// The map and its controls.

import { drawBaseStation, drawRoutes } from "./base-station.js";
import { Camera, handleGestures } from "./camera.js";
import { Cells } from "./cells.js";
import { drawChanges } from "./changes.js";
import { Earth } from "./earth.js";
import { cellColours } from "./colours.js";
import { control, handleKeys, html, byId, whenResized } from "./dom.js";
import { describeHop } from "./flow-key.js";
import { drawHops, drawTrail, drawVeil, hopAt, isHopInView } from "./flow-marks.js";
import { kindStyles } from "./kinds.js";
import { drawScaleBar, drawGraticule } from "./graticule.js";
import { drawEvents, drawNames, drawRegionIds, drawSensorLabels } from "./labels.js";
import { mapKey, measureKey } from "./map-key.js";
import { Marks } from "./marks.js";
import { wholeRunMeasures } from "./measures.js";
import { drawOutages } from "./outages.js";
import { drawOverlayLines, drawOverlayPoints } from "./overlay.js";
import { copyMap } from "./table.js";
import { StreetTiles } from "./tiles.js";

/** Cells are drawn coarsely while the camera moves, and finely after this many quiet milliseconds. */
const REST_MS = 140;
/** Each has a box, which is ticked at first. */
const LAYERS = ["links", "ids", "marks", "routes", "overlay"];

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showMap(run, player) {
  const canvas = control("map", HTMLCanvasElement);
  const colouring = control("colouring", HTMLSelectElement);
  const topic = control("topic", HTMLSelectElement);
  const boxes = LAYERS.map((layer) => control(`show-${layer}`, HTMLInputElement));
  const [links, ids, markings, routes, overlay] = boxes;
  const streets = control("show-streets", HTMLInputElement);
  const earth = run.centre && new Earth(run.centre);
  const tiles = earth && run.tiles && new StreetTiles(run.tiles, earth, drawSoon);
  const hasOverlay = run.overlay.lines.length + run.overlay.points.length > 0;
  const camera = new Camera(run.network, Boolean(earth) || hasOverlay);
  const cells = new Cells();
  const measures = wholeRunMeasures(run);
  const colours = cellColours(run, measures);
  const { messages } = player;
  const styleOf = kindStyles(run);
  /** The map without the step's messages, which move across it. */
  const backdrop = html("canvas");
  /** @type {Marks | undefined} */
  let marks;
  let request = 0;
  let rest = 0;
  let lateDrawing = 0;

  function draw() {
    const context = canvas.getContext("2d");
    const { frame, sensor } = player;
    if (!context) return;
    context.setTransform(canvas.width / camera.width, 0, 0, canvas.height / camera.height, 0, 0);
    const showsMessages = messages.wanted !== null;
    const shading = showsMessages ? "plain" : colouring.value;
    const measure = measures.get(shading);
    const showsTick = !measure;
    const ages = showsTick && run.field?.hasStaleValues ? frame.ages : null;
    context.drawImage(cells.paint(colours(shading, frame), ages), 0, 0, camera.width, camera.height);
    marks = new Marks(context, camera, frame);
    if (streets.checked) tiles?.draw(marks, canvas.ariaBusy !== "true");
    if (showsTick && links.checked) marks.links();
    if (routes.checked && !showsMessages) drawRoutes(run, marks, sensor);
    if (showsTick) drawOutages(run, marks);
    if (showsTick) marks.sensors();
    if (earth) drawGraticule(marks, earth);
    if (overlay.checked) drawOverlayLines(marks, run.overlay);
    if (showsMessages) drawVeil(marks);
    if (messages.flow?.tick === frame.tick) drawTrail(marks, messages, styleOf);
    if (ids.checked && !run.labels.length) drawNames(marks, run.nameOf);
    if (sensor !== null) marks.selection(sensor, !showsMessages);
    const metres = earth ? earth.metresAt(camera.x, camera.y) : run.metresPerUnit;
    if (metres) drawScaleBar(marks, metres);
    // Messages are set off by flips, and their colours must not be mistaken for those of changes.
    const showsEvents = topic.value === "events" || showsMessages;
    if (showsTick && markings.checked && showsEvents) drawEvents(marks, sensor, !showsMessages);
    if (showsTick && markings.checked && !showsEvents)
      drawChanges(
        marks,
        run.changes.filter(({ tick }) => tick === frame.tick),
        sensor,
      );
    if (overlay.checked) drawOverlayPoints(marks, run.overlay);
    if (showsTick && ids.checked && !showsMessages) drawRegionIds(marks);
    if (ids.checked && run.labels.length) drawSensorLabels(marks, run.labels, sensor);
    drawBaseStation(marks);
    if (streets.checked) tiles?.drawCredit(marks);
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
      ...(measure ? measureKey(measure) : mapKey(run, marks, colouring.value, topic.value)),
    );
    byId("tiles-note").hidden = !streets.checked;
    copyMap();
  }

  function drawSoon() {
    cancelAnimationFrame(lateDrawing);
    lateDrawing = requestAnimationFrame(draw);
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
    canvas.ariaBusy = "true";
    player.address.update();
    request = requestAnimationFrame(() => {
      layOutAndDraw(1);
      rest = setTimeout(() => {
        canvas.ariaBusy = "false";
        // Finer cells only smooth the edges of large ones, unless the screen can show them.
        if (camera.spacing > 5 || devicePixelRatio > 1) layOutAndDraw(2);
        else if (streets.checked) draw();
      }, REST_MS);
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
      player.select((camera.spacing < 12 ? label?.sensor : null) ?? cells.sensorAt(x, y));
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
  };
  for (const [value, { name }] of measures) colouring.append(html("option", { value }, name));
  for (const input of [colouring, topic, streets, ...boxes]) input.addEventListener("change", draw);
  byId("overlay-layer").hidden = !hasOverlay;
  offerStreets(run.tiles, streets);
  // A link never turns the streets on, since only the reader may make the page fetch anything.
  player.address.addChoice("colour", colouring);
  player.address.add(
    "hide",
    () => LAYERS.filter((_, at) => !boxes[at].checked).join() || null,
    (hidden) => boxes.forEach((box, at) => (box.checked = !hidden?.split(",").includes(LAYERS[at]))),
  );
  for (const box of boxes) box.addEventListener("change", () => player.address.update());
  player.address.add(
    "view",
    () => camera.describe(),
    (view) => {
      if (view) camera.restore(view);
      else if (player.sensor === null) camera.fit();
      moved();
    },
  );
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

/** @param {import("./types.js").TileSource | null} source @param {HTMLInputElement} box */
function offerStreets(source, box) {
  // A browser may have kept the tick from an earlier visit.
  box.checked = false;
  byId("streets-layer").hidden = !source;
  if (!source) return;
  const { origin, credit, credit_url: href } = source;
  byId("streets-layer").title = `Loads tiles from ${origin}, which then learns what area you look at`;
  byId("tiles-credit").append(
    "Streets: ",
    href ? html("a", { href, target: "_blank" }, credit) : credit,
    ". ",
  );
}
