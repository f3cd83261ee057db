/** What runs in host.exe: it serves one launch and exits. */
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { ActionResult } from "../action-result.js";
import { findDefinitions, resolveAction, type Action, type ActionModule } from "../action.js";
import { formatLine, type Host } from "../engine/host.js";
import { launch } from "../engine/launch.js";
import { Logger } from "../engine/logger.js";
import { trapProcess } from "../engine/trap.js";
import { windowsMachine } from "../machine/windows/index.js";
import { openPipe } from "../machine/windows/pipe.js";
import { BATCH_SWITCH, parseBatch, parseTicket } from "../wire.js";
import { parseByHand } from "./by-hand.js";
import { Channel } from "./channel.js";

export type LoadModules = () => Promise<ActionModule[]>;

/** Top-level code runs before any action, and can fail in all the ways that one can. */
async function loadActions(load: LoadModules, logger: Logger): Promise<Action[]> {
  let fail!: (error: unknown) => void;
  const failure = new Promise<never>((_, reject) => (fail = reject));
  const release = trapProcess({ fail, print: (level, text) => logger.write(level, text) });
  try {
    return findDefinitions(await Promise.race([load(), failure])).map(resolveAction);
  } finally {
    release();
  }
}

export async function serve(load: LoadModules): Promise<never> {
  const exit = process.exit.bind(process);
  const channel = new Channel(openPipe(Number(process.argv[2])));
  const start = channel.start();
  const folder = dirname(process.execPath);
  const host: Host = {
    machine: windowsMachine(start),
    actions: [],
    log: (line) => channel.log(formatLine(line)),
    trap: trapProcess,
    tidy: (frame) => frame.replace(`${folder}\\`, "").replace(`${pathToFileURL(folder).href}/`, ""),
    checkpoint: (state, milliseconds) => channel.checkpoint(state, milliseconds),
    restart: () => exit(ActionResult.Failure),
  };
  const logger = new Logger(host);
  const isBatch = start.request.startsWith(BATCH_SWITCH);
  let result: ActionResult;
  try {
    host.actions = await loadActions(load, logger);
    const request = (isBatch ? parseBatch : parseByHand)(start.request, host.actions);
    result = await launch(host, request, start.checkpoint ? start : undefined);
  } catch (error) {
    logger.error(error);
    const optional = isBatch && parseTicket(start.request.slice(BATCH_SWITCH.length)).optional;
    result = optional ? ActionResult.Success : ActionResult.Failure;
  }
  channel.result(result);
  return exit(0);
}
