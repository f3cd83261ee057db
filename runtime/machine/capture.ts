import type { RawValue } from "./registry-store.js";

/** A request to run a file's own registration against a scratch registry. */
export interface CaptureCall {
  file: string;
  kind: "server" | "typeLibrary";
  /** Keys under `HKLM` that the file can read, with all below them. */
  reads: readonly string[];
  /** Milliseconds. */
  timeout: number;
  signal: AbortSignal;
  log(text: string): void;
}

/** A key that was made or written to. It starts with `HKLM` or `HKCU`. */
export interface RawKey {
  key: string;
  values: Map<string, RawValue>;
}
