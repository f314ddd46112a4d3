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
  dialects: string[];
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
