import type { Machine } from "../machine.js";
import { windowsFiles } from "./files.js";
import { pause } from "./pause.js";
import { windowsRegistry } from "./registry.js";
import { runProgram } from "./run.js";
import { processSid } from "./token.js";

/** This computer, as the account of this process sees it. */
export function windowsMachine(options: Pick<Machine, "storeRoot" | "privileged">): Machine {
  const { storeRoot, privileged } = options;
  const sid = processSid();
  return {
    sid,
    privileged,
    storeRoot,
    durable: true,
    files: windowsFiles(sid, privileged),
    registry: windowsRegistry,
    run: runProgram,
    pause,
  };
}
