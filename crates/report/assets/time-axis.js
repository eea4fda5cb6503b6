// The axis of ticks that the charts share, labelled with the input's dates if it has any.

import { clamp, grouped, roundStep, svg } from "./dom.js";

/** @typedef {{at: number, text: string}} AxisMark `at` is a place in the series. */

const MINUTE_MS = 60_000;
const DAY_MS = 1440 * MINUTE_MS;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** @param {Date} date */
const dayText = (date) => `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

/** Stretches of the calendar, shortest first. Each numbers its stretches, and names the start of one. @type {{number: (date: Date) => number, name: (date: Date) => string}[]} */
const CALENDAR_UNITS = [
  ...[1 / 60, 1 / 6, 1, 5, 15, 30, 60, 180, 360, 720].map((minutes) => ({
    number: (/** @type {Date} */ date) => Math.floor(date.getTime() / (minutes * MINUTE_MS)),
    name: (/** @type {Date} */ date) =>
      date.getTime() % DAY_MS ? date.toISOString().slice(11, minutes < 1 ? 19 : 16) : dayText(date),
  })),
  ...[1, 2, 4, 7, 14].map((days) => ({
    number: (/** @type {Date} */ date) => Math.floor(date.getTime() / (days * DAY_MS)),
    name: dayText,
  })),
  ...[1, 3, 6, 12, 60, 240, 1200].map((months) => ({
    number: (/** @type {Date} */ date) =>
      Math.floor((12 * date.getUTCFullYear() + date.getUTCMonth()) / months),
    name: (/** @type {Date} */ date) =>
      date.getUTCMonth() ? MONTHS[date.getUTCMonth()] : String(date.getUTCFullYear()),
  })),
];

/** Each time as the input has it, whatever the reader's own zone; none unless all are dates. @param {(string | null)[]} times */
function datesOf(times) {
  const dates = times.map((time) => {
    const [, day, clock] = /^(\d{4}-\d\d-\d\d)(T[\d:.]+)?/.exec(time ?? "") ?? [];
    return new Date(day ? `${day}${clock ?? "T00:00"}Z` : NaN);
  });
  return dates.some((date) => Number.isNaN(date.getTime())) ? null : dates;
}

/** The first tick of each stretch, in the shortest stretches that leave room. @param {Date[]} dates @param {number} leastGap In ticks. */
function calendarMarks(dates, leastGap) {
  const most = (dates.length - 1) / leastGap + 1;
  for (const { number, name } of CALENDAR_UNITS) {
    const justBefore = new Date(dates[0].getTime() - 1);
    // A unit that the ticks leap over would give a time of day with no day.
    if (number(dates[dates.length - 1]) - number(justBefore) > most) continue;
    /** @type {AxisMark[]} */
    const marks = [];
    for (const [at, date] of dates.entries()) {
      const hasRoom = at - (marks.at(-1)?.at ?? -Infinity) >= 0.8 * leastGap;
      if (hasRoom && number(date) !== number(dates[at - 1] ?? justBefore))
        marks.push({ at, text: name(date) });
    }
    return marks;
  }
  return [];
}

/** What stands before the marks, and the marks. @param {import("./types.js").Series} series @param {number} width @returns {[string, AxisMark[]]} */
function axisMarks({ first, time }, width) {
  const span = Math.max(1, time.length - 1);
  const dates = datesOf(time);
  const marks = dates ? calendarMarks(dates, (span * 54) / width) : [];
  if (dates && marks.length) {
    const start = dates[0];
    const hasDay = marks.some(({ text }) => !text.includes(":"));
    const year = String(start.getUTCFullYear());
    if (marks[0].text === year) return ["", marks];
    return [hasDay ? year : dayText(start), marks];
  }
  const hasTimes = !dates && time.every(Boolean);
  const step = roundStep(span, width / 64);
  for (let tick = Math.ceil(first / step) * step; tick < first + time.length; tick += step) {
    marks.push({ at: tick - first, text: (hasTimes && time[tick - first]) || grouped(tick) });
  }
  return [hasTimes ? "time" : "tick", marks];
}

/** Maps ticks to pixels and back. @param {import("./data.js").Run} run @param {number} left @param {number} right */
export function timeAxis({ series }, left, right) {
  const { first, time } = series;
  const span = Math.max(1, time.length - 1);
  const x = (/** @type {number} */ tick) => left + ((tick - first) / span) * (right - left);
  return {
    x,
    tickAt: (/** @type {number} */ pixel) =>
      first + clamp(Math.round(((pixel - left) / (right - left)) * span), 0, time.length - 1),
    /** @param {number} y */
    labels(y) {
      const [caption, marks] = axisMarks(series, Math.max(1, right - left));
      const labels = marks.map(({ at, text }) => {
        // One at the very start would run into the caption.
        const anchor = x(first + at) - left < 3.3 * text.length - 4 ? "start" : "middle";
        return svg("text", { x: x(first + at), y, "text-anchor": anchor, class: "time" }, text);
      });
      return [svg("text", { x: left - 7, y, "text-anchor": "end", class: "time" }, caption), ...labels];
    },
  };
}
