import { win32 } from "node:path";
import type { ProgramCall } from "../machine.js";
import { refuseBatchFile, refuseCommandLine } from "../program-name.js";

/** A program that an action asked for. */
export type RecordedCall = Pick<ProgramCall, "program" | "args" | "cwd" | "env" | "input">;

/** What it is taken to do. Default: nothing, with exit code 0. */
export interface ProgramAnswer {
  exitCode?: number;
  stdout?: string;
  stderr?: string;
}

type Answer = ProgramAnswer | ((call: RecordedCall) => ProgramAnswer);

const stemOf = (program: string): string =>
  win32
    .basename(program)
    .toLowerCase()
    .replace(/\.exe$/, "");

/** The fake computer runs no program: it records each, and gives the answer that it was given. */
export class FakePrograms {
  readonly calls: RecordedCall[] = [];
  readonly #answers: [string | RegExp, Answer][] = [];

  answer(program: string | RegExp, answer: Answer): void {
    this.#answers.unshift([program, answer]);
  }

  async run({ program, args, cwd, env, input, onLine }: ProgramCall): Promise<number> {
    refuseCommandLine(program);
    refuseBatchFile(program);
    const call = { program, args, cwd, env, input };
    this.calls.push(call);
    const [, given = {}] =
      this.#answers.find(([name]) =>
        typeof name === "string" ? stemOf(name) === stemOf(program) : program.search(name) >= 0,
      ) ?? [];
    const answer = typeof given === "function" ? given(call) : given;
    for (const stream of ["stdout", "stderr"] as const) {
      const lines = answer[stream] ? answer[stream].replace(/\r?\n$/, "").split(/\r?\n/) : [];
      for (const line of lines) onLine(line, stream);
    }
    return answer.exitCode ?? 0;
  }
}
