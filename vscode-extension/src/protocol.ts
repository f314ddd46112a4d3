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

/** Lines and columns count from 1. A fault in loading has no column. */
export interface TestRow {
  uri: string;
  path: string;
  line: number;
  column: number | null;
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
}
