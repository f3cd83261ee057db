/** Reading and changing the configuration of a service that is open. */
import type { Session } from "../../runtime/index.js";
import { callsOf } from "../win32/dll.js";
import type { Structure, ValuesOf } from "../win32/layout.js";
import type { Memory } from "../win32/memory.js";
import { withPrivilege } from "../win32/privilege.js";
import type { Definition, Recovery, Settings } from "./manager.js";
import * as Win32 from "./winsvc.js";
import { SERVICE_CALLS, STRUCTURES } from "./winsvc.js";

/** The most that either query gives. */
export const CONFIG_SIZE = 8192;
export const START_TYPES = {
  boot: Win32.SERVICE_BOOT_START,
  system: Win32.SERVICE_SYSTEM_START,
  auto: Win32.SERVICE_AUTO_START,
  delayed: Win32.SERVICE_AUTO_START,
  manual: Win32.SERVICE_DEMAND_START,
  disabled: Win32.SERVICE_DISABLED,
};
const ACTION_TYPES = {
  none: Win32.SC_ACTION_NONE,
  restart: Win32.SC_ACTION_RESTART,
  reboot: Win32.SC_ACTION_REBOOT,
  command: Win32.SC_ACTION_RUN_COMMAND,
};
const SID_TYPES = {
  none: Win32.SERVICE_SID_TYPE_NONE,
  unrestricted: Win32.SERVICE_SID_TYPE_UNRESTRICTED,
  restricted: Win32.SERVICE_SID_TYPE_RESTRICTED,
};

export interface OpenService {
  session: Session;
  name: string;
  handle: number;
  memory: Memory;
  /** Throws the error of the latest call. */
  fail(): never;
}

const nameIn = <Name extends string>(table: Record<Name, number>, value = 0): Name | undefined =>
  (Object.keys(table) as Name[]).find((name) => table[name] === value);

/** Wine has only the description and the pre-shutdown time. Every Windows has all the levels. */
const isLevelThatWineLacks = ({ session }: OpenService): boolean =>
  session.native.lastError() === Win32.ERROR_INVALID_LEVEL;

function readLevel<S extends Structure>(
  open: OpenService,
  level: number,
  structure: S,
): Partial<ValuesOf<S>> {
  const { session, handle, memory } = open;
  const { QueryServiceConfig2W } = callsOf(session.native, SERVICE_CALLS);
  const answer = memory.allocate(CONFIG_SIZE);
  if (QueryServiceConfig2W(handle, level, answer, CONFIG_SIZE, [0]))
    return memory.readStructure(structure, answer);
  // A description that names a resource which is gone cannot be read.
  const isText = level === Win32.SERVICE_CONFIG_DESCRIPTION;
  return isText || isLevelThatWineLacks(open) ? {} : open.fail();
}

function writeLevel<S extends Structure>(
  open: OpenService,
  option: string,
  level: number,
  structure: S,
  values: Partial<ValuesOf<S>>,
): void {
  const { session, name, handle, memory } = open;
  const { ChangeServiceConfig2W } = callsOf(session.native, SERVICE_CALLS);
  if (ChangeServiceConfig2W(handle, level, memory.structure(structure, values))) return;
  if (!isLevelThatWineLacks(open)) open.fail();
  session.log(`The service ${name} does not get ${option}, which this system lacks.`);
}

const isDelayed = (open: OpenService): boolean =>
  !!readLevel(
    open,
    Win32.SERVICE_CONFIG_DELAYED_AUTO_START_INFO,
    STRUCTURES.SERVICE_DELAYED_AUTO_START_INFO,
  ).fDelayedAutostart;

const recoversOnErrorExit = (open: OpenService): boolean =>
  !!readLevel(
    open,
    Win32.SERVICE_CONFIG_FAILURE_ACTIONS_FLAG,
    STRUCTURES.SERVICE_FAILURE_ACTIONS_FLAG,
  ).fFailureActionsOnNonCrashFailures;

function readRecovery(open: OpenService): Settings["recovery"] {
  const { memory } = open;
  const {
    dwResetPeriod = 0,
    lpCommand = 0,
    cActions = 0,
    lpsaActions = 0,
  } = readLevel(open, Win32.SERVICE_CONFIG_FAILURE_ACTIONS, STRUCTURES.SERVICE_FAILURE_ACTIONSW);
  const actions = Array.from({ length: cActions }, (_, index) => {
    const { Type, Delay } = memory.readStructure(STRUCTURES.SC_ACTION, lpsaActions, index);
    return { action: nameIn(ACTION_TYPES, Type) ?? "none", delaySeconds: Delay / 1000 };
  });
  const [command, onErrorExit] = [memory.readText(lpCommand), recoversOnErrorExit(open)];
  if (actions.length === 0 && !command && !onErrorExit) return "none";
  return { actions, resetSeconds: dwResetPeriod, onErrorExit, ...(command && { command }) };
}

function writeRecovery(open: OpenService, recovery: Partial<Recovery>): void {
  const { actions = [], resetSeconds, onErrorExit = false, command = "" } = recovery;
  const { memory, session } = open;
  const items = actions.map(({ action, delaySeconds }) => ({
    Type: ACTION_TYPES[action],
    Delay: Math.round(delaySeconds * 1000),
  }));
  // NULL leaves a part as it is. An empty text or array deletes it.
  const write = (): void =>
    writeLevel(
      open,
      "recovery",
      Win32.SERVICE_CONFIG_FAILURE_ACTIONS,
      STRUCTURES.SERVICE_FAILURE_ACTIONSW,
      {
        dwResetPeriod: resetSeconds,
        lpCommand: memory.text(command),
        cActions: items.length,
        lpsaActions: memory.structure(STRUCTURES.SC_ACTION, ...items, {}),
      },
    );
  const reboots = actions.some(({ action }) => action === "reboot");
  if (reboots) withPrivilege(session.native, "SeShutdownPrivilege", write);
  else write();
  if (onErrorExit === recoversOnErrorExit(open)) return;
  writeLevel(
    open,
    "onErrorExit",
    Win32.SERVICE_CONFIG_FAILURE_ACTIONS_FLAG,
    STRUCTURES.SERVICE_FAILURE_ACTIONS_FLAG,
    { fFailureActionsOnNonCrashFailures: Number(onErrorExit) },
  );
}

export function readConfig(open: OpenService): Definition & Settings {
  const { session, handle, memory } = open;
  const answer = memory.allocate(CONFIG_SIZE);
  if (!callsOf(session.native, SERVICE_CALLS).QueryServiceConfigW(handle, answer, CONFIG_SIZE, [0]))
    open.fail();
  const config = memory.readStructure(STRUCTURES.QUERY_SERVICE_CONFIGW, answer);
  const start = nameIn(START_TYPES, config.dwStartType) ?? "manual";
  const { lpDescription = 0 } = readLevel(
    open,
    Win32.SERVICE_CONFIG_DESCRIPTION,
    STRUCTURES.SERVICE_DESCRIPTIONW,
  );
  // The other levels are about a service's process, which a driver lacks.
  const isDriver = !!(config.dwServiceType & Win32.SERVICE_DRIVER);
  const isMarkedDelayed = isDriver ? undefined : isDelayed(open);
  const {
    pmszRequiredPrivileges = 0,
    dwServiceSidType,
    dwPreshutdownTimeout = 0,
  } = isDriver
    ? {}
    : {
        ...readLevel(open, Win32.SERVICE_CONFIG_SERVICE_SID_INFO, STRUCTURES.SERVICE_SID_INFO),
        ...readLevel(
          open,
          Win32.SERVICE_CONFIG_PRESHUTDOWN_INFO,
          STRUCTURES.SERVICE_PRESHUTDOWN_INFO,
        ),
        ...readLevel(
          open,
          Win32.SERVICE_CONFIG_REQUIRED_PRIVILEGES_INFO,
          STRUCTURES.SERVICE_REQUIRED_PRIVILEGES_INFOW,
        ),
      };
  return {
    command: memory.readText(config.lpBinaryPathName),
    type: config.dwServiceType,
    errorControl: config.dwErrorControl,
    group: memory.readText(config.lpLoadOrderGroup),
    displayName: memory.readText(config.lpDisplayName),
    description: memory.readText(lpDescription),
    start: start === "auto" && isMarkedDelayed ? "delayed" : start,
    isMarkedDelayed,
    account: memory.readText(config.lpServiceStartName),
    dependencies: memory.readTexts(config.lpDependencies),
    recovery: isDriver ? "none" : readRecovery(open),
    privileges: memory.readTexts(pmszRequiredPrivileges),
    sidType: nameIn(SID_TYPES, dwServiceSidType) ?? "none",
    shutdownSeconds: dwPreshutdownTimeout / 1000,
  };
}

/** The settings for which CreateServiceW and ChangeServiceConfigW have no parameter. */
export function writeLevels(open: OpenService, settings: Partial<Definition>): void {
  const { start, description, recovery, privileges, sidType, shutdownSeconds } = settings;
  const isAutomatic = start === "auto" || start === "delayed";
  const delays = isAutomatic ? start === "delayed" : settings.isMarkedDelayed;
  if (delays !== undefined && delays !== isDelayed(open)) {
    writeLevel(
      open,
      "a delayed start",
      Win32.SERVICE_CONFIG_DELAYED_AUTO_START_INFO,
      STRUCTURES.SERVICE_DELAYED_AUTO_START_INFO,
      { fDelayedAutostart: Number(delays) },
    );
  }
  if (description !== undefined) {
    writeLevel(
      open,
      "description",
      Win32.SERVICE_CONFIG_DESCRIPTION,
      STRUCTURES.SERVICE_DESCRIPTIONW,
      { lpDescription: open.memory.text(description) },
    );
  }
  if (recovery) writeRecovery(open, recovery === "none" ? {} : recovery);
  if (privileges) {
    writeLevel(
      open,
      "privileges",
      Win32.SERVICE_CONFIG_REQUIRED_PRIVILEGES_INFO,
      STRUCTURES.SERVICE_REQUIRED_PRIVILEGES_INFOW,
      { pmszRequiredPrivileges: open.memory.texts(privileges) },
    );
  }
  if (sidType) {
    writeLevel(
      open,
      "sidType",
      Win32.SERVICE_CONFIG_SERVICE_SID_INFO,
      STRUCTURES.SERVICE_SID_INFO,
      { dwServiceSidType: SID_TYPES[sidType] },
    );
  }
  if (shutdownSeconds !== undefined) {
    writeLevel(
      open,
      "shutdownSeconds",
      Win32.SERVICE_CONFIG_PRESHUTDOWN_INFO,
      STRUCTURES.SERVICE_PRESHUTDOWN_INFO,
      { dwPreshutdownTimeout: Math.round(shutdownSeconds * 1000) },
    );
  }
}
