/** What the server's own commands answer. */

/** Lines and columns count from 0. */
export interface FoundTest {
  line: number;
  column: number;
  end_line: number;
  heading: string;
  source: string;
}

export interface Description {
  dialect: string;
  /** Why that dialect was chosen. */
  reason: string;
  dialects: string[];
  /** The folders that the file needs, and that evaluation may not read. */
  outside: string[];
  tests: FoundTest[];
}

export interface TestRow {
  uri: string;
  path: string;
  /** Counted from 1, for people. */
  line: number;
  /** The line and the column, as in a FoundTest. */
  place: [number, number];
  /** If not, it is a fault in loading. */
  in_test: boolean;
  status: "passed" | "failed" | "error";
  expected: string;
  actual: string;
  message: string;
  output: string;
}

export interface Evaluation {
  before: string;
  after: string;
  output: string;
  problem: string;
  note?: string;
}

export interface PlainPosition {
  line: number;
  character: number;
}

export interface PlainRange {
  start: PlainPosition;
  end: PlainPosition;
}

export interface CoveredFile {
  uri: string;
  words: { range: PlainRange; count: number }[];
  definitions: { name: string; range: PlainRange; count: number }[];
  /** How often it went on, and how often it jumped. */
  branches: { range: PlainRange; counts: number[] }[];
}

export interface Coverage {
  tests: TestRow[];
  files: CoveredFile[];
}

export interface FoundSystem {
  system: string;
  label: string;
  detail: string;
}

export interface Sent {
  /** `refused` is for faults that the checker found, and `failed` for the system's own. */
  status: "sent" | "refused" | "failed";
  message: string;
  uri?: string;
  line?: number;
  column?: number;
}

export interface SystemState {
  connected: boolean;
  message: string;
}
