// The controls that step through the messages of a tick.

import { byId, control, grouped, handleKeys, html } from "./dom.js";

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player */
export function showFlowControls(run, player) {
  const { messages } = player;
  const opener = control("flow-open", HTMLButtonElement);
  const slider = control("flow-slider", HTMLInputElement);
  const speed = control("flow-speed", HTMLSelectElement);
  const play = byId("flow-play");
  if (!run.hasTrace) {
    opener.disabled = true;
    opener.title = "Record the run with --trace to see its messages on the map";
    return;
  }
  const isOpen = () => messages.wanted !== null;
  /** The request for the next picture while the steps play, and else 0. */
  let request = 0;

  function pause() {
    cancelAnimationFrame(request);
    request = 0;
    play.textContent = "Play steps";
    messages.move(null);
  }

  function togglePlay() {
    if (request) return pause();
    if (messages.position === messages.steps.length - 1) messages.go(0);
    play.textContent = "Pause";
    let last = performance.now();
    request = requestAnimationFrame(function advance() {
      const now = performance.now();
      const share = (messages.share ?? 0) + ((now - last) / 1000) * Number(speed.value);
      last = now;
      if (share >= 1 && messages.position + 1 >= messages.steps.length) return pause();
      messages.move(share < 1 ? share : 0);
      if (share >= 1) messages.go(messages.position + 1);
      request = requestAnimationFrame(advance);
    });
  }

  async function toggleOpen() {
    pause();
    await messages.show(isOpen() ? null : player.frame.tick);
    // Space would otherwise press the opener again.
    if (isOpen()) play.focus({ preventScroll: true });
  }

  /** @param {number} position */
  function go(position) {
    if (!isOpen()) return toggleOpen();
    pause();
    messages.go(position);
  }
  const back = () => go(messages.position - 1);
  const forward = () => go(messages.position + 1);

  player.pausers.push(() => request && pause());
  opener.onclick = toggleOpen;
  play.onclick = togglePlay;
  slider.oninput = () => go(slider.valueAsNumber);
  byId("flow-back").onclick = back;
  byId("flow-forward").onclick = forward;
  handleKeys(() => ({ m: toggleOpen, ",": back, ".": forward, ...(isOpen() && { " ": togglePlay }) }));
  player.subscribe(() => isOpen() && void messages.show(player.frame.tick));

  messages.subscribe(() => {
    const { flow, step, steps, position } = messages;
    byId("flow").hidden = !flow;
    byId("map-key").hidden = Boolean(flow);
    opener.ariaPressed = String(Boolean(flow));
    slider.max = String(Math.max(0, steps.length - 1));
    slider.value = String(position);
    slider.ariaValueText = `step ${position + 1}`;
    const title = `Step ${grouped(position + 1)} of ${grouped(steps.length)}`;
    const why = flow?.steps.length ? "Every kind is hidden" : "No message in this tick's trace";
    byId("flow-now").replaceChildren(...(step ? [html("b", {}, title), ` · ${step.time}`] : [why]));
  });
}
