// The input's times, in words.

/** The input's time at a tick, or "". @param {import("./data.js").Run} run @param {number} tick */
export function timeAt({ series }, tick) {
  const time = series.time[tick - series.first] ?? "";
  return time.replace(/^(\d{4}-\d\d-\d\d)T(\d\d:\d\d)(:00(?!\.))?/, "$1 $2").replace(/Z$/, " UTC");
}

/** The same, and what it is the start or the end of. @param {import("./data.js").Run} run @param {number} tick */
export function spanAt(run, tick) {
  const time = timeAt(run, tick);
  if (time && run.scenario?.field?.arrival) return `up to ${time}`;
  return time && run.tickLength ? `${run.tickLength} from ${time}` : time;
}
