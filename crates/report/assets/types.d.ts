// The shapes of what `src/page` writes, for the type checker.

export type Verdict = "ok" | "mismatch" | "recovering" | "overrun" | "partial" | "unchecked";
export type Column = (number | null)[];

export interface FieldScale {
  header: { low: number; high: number; threshold: number; stride: number };
  step: number;
  /** Otherwise a frame's ages say only for how long each value has been the same. */
  marksGaps: boolean;
  /** Some value is held for long enough to be hatched. */
  hasStaleValues: boolean;
}

export type SensorRef = number | string;

export interface Change {
  /** In which it happened. */
  tick: number;
  kind: "merged" | "split" | "appeared" | "vanished" | "hole-appeared" | "hole-vanished";
  sensor: number | null;
  text: string;
  place: string | null;
  area: string | null;
}

/** Positions are multiples of `grain`. A line is its first x and y, and then the steps to the next. */
export interface Overlay {
  grain: number;
  lines: number[][];
  points: [x: number, y: number, name: string][];
}

export interface TileSource {
  url: string;
  origin: string;
  credit: string;
  credit_url: string | null;
}

export interface Summary {
  protocol: string;
  checked: string;
  ticks: number;
  first_mismatch: string | null;
  stopped: string | null;
  events: Record<string, number>;
  faults: Record<string, number>;
  counters: Record<string, number>;
  init: { messages: number };
  radio?: {
    collisions: number;
    duty_cycle: number;
    highest_duty_cycle: number;
    lifetime_days: number | null;
  } | null;
  energy: { total_mj: number; sensor: number; sensor_mj: number } | null;

  notes: string[];
}

export interface Series {
  first: number;
  time: (string | null)[];
  verdict: Verdict[];
  on: number[];
  dead: number[];
  pending: number[];
  outage: boolean[];
  b0: Column;
  b1: Column;
  trueB0: number[];
  trueB1: number[];
  floor: number[];
  settleMs: Column;
  neededMs: Column;
  messages: Record<string, number[]>;
  faults: Record<string, number[]>;
}

export interface Lifetime {
  line: number;
  ids: [tick: number, id: string][];
  first: number;
  sizes: number[];
}

export interface Overview {
  title: string;
  version: string;
  status: "verified" | "degraded" | "unverified" | "mismatch";
  result: string;
  settling: string | null;
  terms: [term: string, meaning: string][];
  summary: Summary;
  scenario: {
    output?: { trace_sensors?: unknown[]; trace_kinds?: string[]; trace_ticks?: number[] | null };
    radio?: { mac?: string };
    field?: { below?: boolean; arrival?: string | null };
    faults?: { outages?: { from: number; to: number; sensors?: SensorRef[]; links?: SensorRef[][] }[] };
    clocks?: { interval_ms?: number | null };
  } | null;
  names: string[];
  /** Empty unless a column was chosen. */
  labels: (string | null)[];
  /** Of the projection, on Earth. */
  centre: [longitude: number, latitude: number] | null;
  metresPerUnit: number | null;
  tiles: TileSource | null;
  /** How long a tick is, if its time is the start of that. */
  tickLength: string | null;
  changes: [
    tick: number,
    kind: Change["kind"],
    sensor: number | null,
    text: string,
    place: string | null,
    area: string | null,
  ][];
  changesNote: string | null;
  isOnEarth: boolean;
  hasLoads: boolean;
  hasTrace: boolean;
  /** For each view of the trace, the tick within which its entries end, if any are missing. */
  traceCutIn: Record<"flow" | "sequence" | "timeline", number | null>;
  hasSharedRadio: boolean;
  radioSetup: string | null;
  overPeriod: string | null;
  field: FieldScale | null;
  eventNames: string[];
  /** The ticks that the map can show. */
  frames: number[];
  series: Series;
  /** Empty without a base station. */
  routes: [tick: number, changes: number[]][];
  /** The sensors hold no regions, so those shown are from the ground truth. */
  hasTrueRegions: boolean;
  events: [tick: number, sensor: number, type: number, d0: number, d1: number][];
  lineage: { lives: Lifetime[]; branches: [tick: number, from: number, to: number][]; total: number };
  notes: string[];
}

export interface Sink {
  sensor: number;
  events: { sensor: number; type: number }[];
  betti: [regions: number, holes: number] | null;
  unreachable: number | null;
  cut_off: number;
  dead?: boolean;
  latency_ms: number | null;
  hops: number;
}

export interface FrameHead {
  sink: Sink | null;
  regions: [id: string, n: number, m: number | null, f: number | null, line: number, parents: string[]][];
  events: [sensor: number, type: number, d0: number, d1: number, round: number][];
  problems: string[];
  hasSnapshot: boolean;
}

export interface Frame {
  sink: Sink | null;
  tick: number;
  states: Uint8Array;
  /** For each sensor, the place from 1 in `regions` of what it holds, or 0. */
  regionNumbers: Uint32Array;
  levels: Uint16Array | null;
  /** For how many ticks each value has been held. */
  ages: Uint16Array | null;
  regions: { id: string; n: number; m: number | null; f: number | null; line: number; parents: string[] }[];
  events: { sensor: number; type: number; d0: number; d1: number; round: number }[];
  problems: string[];
  hasSnapshot: boolean;
}

export interface TraceEntry {
  sensor: number;
  slot: number;
  ms: number | null;
  action: "sample" | "send" | "receive" | "state" | "event" | "fault" | "transmit";
  kind: string;
  message: string | null;
  peers: number[];
  bytes: number | null;
  detail: string;
  cause: string;
  /** It is a fault after which the frame does not arrive. */
  isLoss: boolean;
}
