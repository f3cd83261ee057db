/** What the operations need of the Service Control Manager, which has a real and a fake form. */
import { MachineError } from "../../runtime/index.js";
import { win32Error } from "../win32/errors.js";
import * as Win32 from "./winsvc.js";

export type ServiceStart = "auto" | "delayed" | "manual" | "disabled";
export type RecoveryAction = "restart" | "reboot" | "command" | "none";

export interface Recovery {
  actions: { action: RecoveryAction; delaySeconds: number }[];
  resetSeconds: number;
  onErrorExit: boolean;
  command?: string;
}

/** Each of these is claimed, and so undone, by itself. */
export interface Settings {
  /** The program and its arguments. */
  command: string;
  displayName: string;
  description: string;
  /** Only a driver has `"boot"` or `"system"`. */
  start: ServiceStart | "boot" | "system";
  /** As Windows has it, such as `LocalSystem` or `.\backup`. */
  account: string;
  dependencies: string[];
  recovery: Recovery | "none";
  privileges: string[];
  sidType: "none" | "unrestricted" | "restricted";
  shutdownSeconds: number;
}

/** What it takes to make the service again. */
export interface Definition extends Partial<Settings> {
  command: string;
  type?: number;
  errorControl?: number;
  group?: string;
  /** A service that is manual or disabled can have the mark too, which counts once it is automatic. */
  isMarkedDelayed?: boolean;
  /** The service's own access list: a security descriptor, in hexadecimal. */
  security?: string;
}

export interface Status {
  state: "stopped" | "starting" | "running" | "stopping";
  processId?: number;
  /** Whether no other service is in that process. */
  isAlone?: boolean;
  /** Why it has stopped, if Windows knows. */
  exit?: string;
}

/** The first three give undefined for a service that does not exist. */
export interface ServiceManager {
  query(name: string): (Definition & Settings) | undefined;
  status(name: string): Status | undefined;
  security(name: string): string | undefined;
  /** The running services that need this one, in the order in which to stop them. */
  dependents(name: string): string[];
  /** False while an earlier service of that name waits for its deletion. */
  create(name: string, definition: Definition, password?: string): boolean;
  /** It changes only what is given. */
  change(name: string, changes: Partial<Definition>, password?: string): void;
  remove(name: string): void;
  /** These two only ask. They give false if the request has to be made again. */
  start(name: string): boolean;
  stop(name: string): boolean;
  isAlive(processId: number): boolean;
}

/** These are about the service's program, and not about the service or the caller. */
const START_HINTS: Readonly<Record<number, string>> = {
  2: "its program is missing", // ERROR_FILE_NOT_FOUND
  3: "its program is missing", // ERROR_PATH_NOT_FOUND
  5: "access is denied; check that its account may read its program", // ERROR_ACCESS_DENIED
  193: "its program is not one for this computer", // ERROR_BAD_EXE_FORMAT
};
const HINTS: Readonly<Record<number, string>> = {
  [Win32.ERROR_DEPENDENT_SERVICES_RUNNING]: "a service that needs it is running",
  [Win32.ERROR_INVALID_SERVICE_CONTROL]: "it does not take a request to stop",
  [Win32.ERROR_SERVICE_REQUEST_TIMEOUT]:
    "its program did not answer; check that it is a service, and has its DLLs",
  [Win32.ERROR_INVALID_SERVICE_ACCOUNT]: "its account does not exist; check account",
  [Win32.ERROR_SERVICE_DISABLED]: "it is disabled; give it another start",
  [Win32.ERROR_CIRCULAR_DEPENDENCY]: "it would depend on itself; check dependencies",
  [Win32.ERROR_SERVICE_DEPENDENCY_FAIL]: "a service that it needs did not start",
  [Win32.ERROR_SERVICE_LOGON_FAILED]:
    'its account cannot log on; check the password, and call grantRight with "logonAsService"',
  [Win32.ERROR_SERVICE_MARKED_FOR_DELETE]:
    "it is marked for deletion; close the Services console, or restart Windows",
  [Win32.ERROR_SERVICE_DEPENDENCY_DELETED]: "a service that it needs does not exist",
  [Win32.ERROR_DUPLICATE_SERVICE_NAME]: "another service has that name; change displayName",
  [Win32.ERROR_DIFFERENT_SERVICE_ACCOUNT]: "the services in its process have another account",
  [Win32.ERROR_CANNOT_DETECT_DRIVER_FAILURE]: "a driver has no recovery; leave that out",
  // ERROR_INCOMPATIBLE_SERVICE_PRIVILEGE, which the MinGW headers lack.
  1297: "its account lacks one of its privileges; call grantRight, or shorten privileges",
};

export function serviceError(verb: string, name: string, error: number): MachineError {
  const hint = verb === "start" && START_HINTS[error];
  return hint
    ? new MachineError("EIO", "start the service", name, `Windows error ${error}: ${hint}`)
    : win32Error(`${verb} the service`, name, error, HINTS[error]);
}
