/** The programs that the cases run: the host itself, started again with one of these names. */
import { spawn } from "node:child_process";
import { readFileSync, writeSync } from "node:fs";

export const CHILDREN: Record<string, (args: string[]) => void> = {
  echo(args) {
    const input = readFileSync(0, "utf8");
    writeSync(1, `${JSON.stringify([args, input, process.env.PATH, process.cwd()])}\r\n`);
    writeSync(2, "no line end");
  },
  wait() {
    writeSync(1, `${process.pid}\n`);
    setTimeout(() => undefined, 60_000);
  },
  leave() {
    const child = spawn(process.execPath, ["wait"], { stdio: "inherit", detached: true });
    writeSync(1, `${child.pid}\n`);
    child.unref();
  },
};
