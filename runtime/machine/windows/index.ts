import { watchEnvironment } from "../announce.js";
import { withHives } from "../hives.js";
import type { Machine } from "../machine.js";
import { windowsAccounts } from "./accounts.js";
import { capture } from "./capture.js";
import { windowsFiles } from "./files.js";
import { windowsHiveLoader } from "./hive-loader.js";
import { windowsNative } from "./native.js";
import { pause } from "./pause.js";
import { windowsRegistry } from "./registry.js";
import { runProgram } from "./run.js";
import { linkBytes } from "./shell-link.js";
import { shellOpen } from "./shell-open.js";
import { windowsTasks } from "./tasks.js";
import { processSid } from "./token.js";
import { broadcastEnvironment } from "./user32.js";

/** This computer, as the account of this process sees it. */
export function windowsMachine(options: Pick<Machine, "storeRoot" | "privileged">): Machine {
  const { storeRoot, privileged } = options;
  const sid = processSid();
  const files = windowsFiles(sid, privileged);
  const { registry, announce } = watchEnvironment(windowsRegistry, broadcastEnvironment);
  return {
    announce,
    sid,
    privileged,
    storeRoot,
    durable: true,
    files,
    ...withHives(registry, files, privileged ? windowsHiveLoader : undefined),
    tasks: windowsTasks,
    accounts: windowsAccounts,
    shell: { linkBytes, open: shellOpen },
    capture: (call) => capture(sid, privileged, call),
    native: windowsNative(),
    run: runProgram,
    pause,
  };
}
