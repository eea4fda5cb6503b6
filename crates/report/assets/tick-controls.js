// The controls that choose the tick, and what they say of it.

import { stretches } from "./chart.js";
import { VERDICT_COLOURS } from "./colours.js";
import { byId, control, fill, handleKeys, html, redraw, svg } from "./dom.js";
import { outageItems } from "./outages.js";
import { spanAt } from "./time.js";

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showTickControls(run, player) {
  const slider = control("slider", HTMLInputElement);
  const speed = control("speed", HTMLSelectElement);
  const play = byId("play");
  const last = run.frames.length - 1;
  /** Stands for the stretch of play that is going on. @type {object | null} */
  let playing = null;

  function pause() {
    playing = null;
    play.textContent = "Play";
  }

  async function toggle() {
    if (playing) return pause();
    const own = {};
    playing = own;
    play.textContent = "Pause";
    for (
      let next = player.position === last ? 0 : player.position + 1;
      playing === own;
      next = player.position + 1
    ) {
      const delay = new Promise((done) => setTimeout(done, 1000 / Number(speed.value)));
      await player.go(next);
      if (player.position === last && playing === own) pause();
      await delay;
    }
  }

  /** @param {number} by */
  const step = (by) => () => {
    pause();
    player.go(player.position + by);
  };
  player.pausers.push(pause);
  slider.max = String(last);
  slider.oninput = () => player.go(slider.valueAsNumber);
  play.onclick = toggle;
  byId("back").onclick = step(-1);
  byId("forward").onclick = step(1);
  handleKeys(() => ({
    " ": toggle,
    ArrowLeft: step(-1),
    ArrowRight: step(1),
    Escape: () => player.select(null),
  }));

  showVerdicts(run);
  player.subscribe(() => {
    slider.value = String(player.position);
    slider.ariaValueText = `tick ${player.frame.tick}`;
    showTick(run, player);
  });
}

/** The strip under the slider. @param {import("./data.js").Run} run */
function showVerdicts({ series: { verdict } }) {
  const span = Math.max(1, verdict.length - 1);
  const bars = stretches(verdict).map(({ verdict: found, from, to }) =>
    svg("rect", {
      x: from - 0.5,
      width: Math.max(to - from + 1, span / 300),
      height: 1,
      fill: VERDICT_COLOURS[found],
    }),
  );
  const ground = svg("rect", { width: span, height: 1, fill: VERDICT_COLOURS.ok });
  fill(control("verdicts", SVGSVGElement), { viewBox: `0 0 ${span} 1` }, ground, ...bars);
}

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
function showTick(run, player) {
  const { tick, problems } = player.frame;
  const at = tick - run.series.first;
  const verdict = run.series.verdict[at];
  const time = spanAt(run, tick);
  const now = byId("now");
  now.replaceChildren(
    html("b", {}, `Tick ${tick}`),
    time && ` · ${time}`,
    " · ",
    html("b", { class: verdict }, verdict),
  );
  // It only grows, so that the slider does not shift under the pointer.
  now.style.minWidth = `min(100%, ${Math.max(now.offsetWidth, 150)}px)`;
  const box = byId("problems");
  const heading = [
    verdict !== "ok" && `${verdict}: what was wrong`,
    run.series.outage[at] && "a scripted outage is on",
  ];
  box.hidden = !heading.some(Boolean);
  redraw(box, [
    html("summary", { class: verdict, "data-key": "summary" }, heading.filter(Boolean).join(" · ")),
    html("ul", {}, ...outageItems(run, player), ...problems.map((problem) => html("li", {}, problem))),
  ]);
}
