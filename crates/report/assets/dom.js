// Builds elements. Strings become text nodes and never markup, so users' names stay text.

/** @typedef {Record<string, string | number>} Attributes */
/** @typedef {Node | string} Child */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function fill(element, attributes, ...children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, attributes?: Attributes, ...children: Child[]) => HTMLElementTagNameMap[K]} */
export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, ...children);

/** @type {<K extends keyof SVGElementTagNameMap>(tag: K, attributes?: Attributes, ...children: Child[]) => SVGElementTagNameMap[K]} */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, ...children);

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 */
export function control(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`its element "${id}" is missing`);
  return element;
}

/** @param {string} id */
export const byId = (id) => control(id, HTMLElement);

/** @param {string} text @param {() => void} act */
export function linkButton(text, act) {
  const button = html("button", { class: "link", "data-key": text }, text);
  button.onclick = act;
  return button;
}

/** Text that ends in an ellipsis where it has no room. @param {string} text */
export const clipped = (text) => html("span", { class: "clipped", title: text }, text);

/** @param {import("./data.js").Run} run @param {import("./player.js").Player} player @param {number} sensor */
export function sensorButton(run, player, sensor, mark = "") {
  const button = linkButton(mark + run.nameOf(sensor), () => player.reveal(sensor));
  return fill(button, { class: "link clipped", title: run.nameOf(sensor), "data-key": sensor });
}

/**
 * Replaces the children. If one had the focus, it goes to that with the same `data-key`, or else with
 * `otherKey`, or else to the box.
 * @param {HTMLElement} box
 * @param {Child[]} children
 */
export function redraw(box, children, otherKey = "") {
  const active = box.contains(document.activeElement) ? document.activeElement : null;
  box.replaceChildren(...children);
  if (!active || active === box) return;
  const [heir] = [active.getAttribute("data-key") ?? "", otherKey].flatMap(
    (key) => box.querySelector(`[data-key="${CSS.escape(key)}"]`) ?? [],
  );
  if (!heir && !box.hasAttribute("tabindex")) box.tabIndex = -1;
  (heir instanceof HTMLElement || heir instanceof SVGElement ? heir : box).focus({ preventScroll: true });
}

/** Lets a part of a picture be clicked, reached with Tab and pressed with Enter. @param {SVGElement} element @param {string} key @param {() => unknown} act */
export function pressable(element, key, act) {
  element.onclick = act;
  element.onkeydown = (event) => {
    if (event.key === "Enter") act();
  };
  return fill(element, { tabindex: 0, role: "button", "data-key": key });
}

/** A row of a description list; none without a value. @param {string} name @param {(Child | false | null | undefined)[]} values */
export function fact(name, ...values) {
  const given = values.flatMap((value) => (value ? [value] : []));
  return given.length ? html("div", {}, html("dt", {}, name), html("dd", {}, ...given)) : "";
}

/** @param {string} colour */
export const chip = (colour) => html("span", { class: "chip", style: `background:${colour}` });

/** @param {number} type @param {boolean} turnedOn */
export const badge = (type, turnedOn) =>
  html("span", { class: turnedOn ? "badge" : "badge off" }, String(type));

/** Calls `draw` now and whenever the element's size changes. @param {Element} element @param {() => void} draw */
export function whenResized(element, draw) {
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(element);
  draw();
}

/** The first handler that has a key takes it. @param {() => Record<string, () => unknown>} currentKeys */
export function handleKeys(currentKeys) {
  document.addEventListener("keydown", (event) => {
    const takers = event.key === " " ? "button, select, summary, input:not([type=range])" : "select, #find";
    const target = event.target instanceof Element ? event.target : null;
    const usesArrows = event.key.startsWith("Arrow") && target?.closest("#flow-slider, #sequence-chart");
    const isTaken = usesArrows || target?.matches(takers);
    const hasModifier = event.altKey || event.ctrlKey || event.metaKey;
    const keys = currentKeys();
    if (isTaken || hasModifier || event.defaultPrevented || !Object.hasOwn(keys, event.key)) return;
    event.preventDefault();
    keys[event.key]();
  });
}

const GROUPED = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** @param {number} number */
export const grouped = (number) => GROUPED.format(number);
/** @param {number} number */
export const compact = (number) => COMPACT.format(number);
/** A share from 0 to 1. @param {number} share */
export const percent = (share) => `${(100 * share).toFixed(share < 0.1 ? 2 : share < 1 ? 1 : 0)}%`;
/** @param {number} days */
export const inDays = (days) => `${days < 100 ? days.toFixed(1) : grouped(Math.floor(days))} days`;
/** @param {number} number */
export const signed = (number) => (number > 0 ? `+${number}` : String(number).replace("-", "−"));
/** @param {number} count @param {string} noun */
export const counted = (count, noun) =>
  `${grouped(count)} ${noun}${count === 1 ? "" : noun.endsWith("ch") ? "es" : "s"}`;
/** Cuts text, but never inside a number, which would then read as another. @param {string} text @param {number} length */
export function shortened(text, length) {
  if (text.length <= length) return text;
  const start = text.slice(0, length - 1);
  const isInNumber = /[\d.,:@/]/.test(text[length - 1]);
  return `${isInNumber ? start.replace(/[\d.,:@/]+$/, "") : start}…`;
}
/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** The largest value, or 0. @param {Iterable<number | null>} values */
export function largest(values) {
  let most = 0;
  for (const value of values) most = Math.max(most, value ?? 0);
  return most;
}

/** A round whole step that covers `span` in at most `steps`. @param {number} span @param {number} steps */
export function roundStep(span, steps) {
  const rough = Math.max(1, span / Math.max(1, steps));
  const power = 10 ** Math.floor(Math.log10(rough));
  const fits = [1, 2, 2.5, 5, 10].map((times) => times * power).filter(Number.isInteger);
  return fits.find((step) => step >= rough) ?? 10 * power;
}
