/** The real Service Control Manager. No handle outlives a call, as it would hold up a deletion. */
import type { Session } from "../../runtime/index.js";
import { callsOf } from "../win32/dll.js";
import { withMemory } from "../win32/memory.js";
import { serviceError, type ServiceManager, type Settings, type Status } from "./manager.js";
import { CONFIG_SIZE, readConfig, START_TYPES, writeLevels } from "./windows-config.js";
import type { OpenService } from "./windows-config.js";
import * as Win32 from "./winsvc.js";
import { SERVICE_CALLS, SERVICE_NO_CHANGE, STRUCTURES } from "./winsvc.js";

/** The most that EnumDependentServicesW gives. */
const DEPENDENTS_SIZE = 64_000;
const CONFIGURE = Win32.SERVICE_QUERY_CONFIG | Win32.SERVICE_CHANGE_CONFIG;
const STATES: Readonly<Record<number, Status["state"]>> = {
  [Win32.SERVICE_STOPPED]: "stopped",
  [Win32.SERVICE_START_PENDING]: "starting",
  [Win32.SERVICE_STOP_PENDING]: "stopping",
};

/** A request to stop fails with these if the process has ended, or ends before it answers. */
const ENDED = [
  Win32.ERROR_SERVICE_NOT_ACTIVE,
  Win32.ERROR_BROKEN_PIPE,
  Win32.ERROR_PROCESS_ABORTED,
];
/** And with these while the service changes its state, or any service is slow to answer. */
const NOT_NOW = [Win32.ERROR_SERVICE_CANNOT_ACCEPT_CTRL, Win32.ERROR_SERVICE_REQUEST_TIMEOUT];

/** A recovery that restarts the service takes SERVICE_START, which some services grant nobody. */
const accessFor = ({ recovery }: Partial<Settings>): number =>
  recovery && recovery !== "none" ? CONFIGURE | Win32.SERVICE_START : CONFIGURE;

/** A built-in account takes an empty password, and a virtual or managed one NULL. */
const passwordFor = (account = "", password?: string): string | null =>
  /^(?:(?:\.\\)?LocalSystem$|NT AUTHORITY\\)/i.test(account) ? "" : (password ?? null);

export function windowsManager(session: Session): ServiceManager {
  const { native } = session;
  const calls = callsOf(native, SERVICE_CALLS);

  /** Undefined if `open` fails with the error `absent`, or a read finds the service deleted. */
  function using<Result>(
    verb: string,
    name: string,
    how: { access: number; absent?: number; open(manager: number, on: OpenService): number },
    use: (service: OpenService) => Result,
  ): Result | undefined {
    let failure = 0;
    const fail = (): never => {
      throw serviceError(verb, name, (failure = native.lastError()));
    };
    const manager = calls.OpenSCManagerW(null, null, how.access) || fail();
    try {
      return withMemory(native, (memory) => {
        const service = { session, name, handle: 0, memory, fail };
        service.handle = how.open(manager, service);
        if (!service.handle) return native.lastError() === how.absent ? undefined : fail();
        try {
          return use(service);
        } finally {
          calls.CloseServiceHandle(service.handle);
        }
      });
    } catch (error) {
      if (verb === "read" && failure === Win32.ERROR_SERVICE_MARKED_FOR_DELETE) return undefined;
      throw error;
    } finally {
      calls.CloseServiceHandle(manager);
    }
  }

  function withService<Result>(
    verb: string,
    name: string,
    access: number,
    use: (service: OpenService) => Result,
  ): Result | undefined {
    const open = (manager: number): number => calls.OpenServiceW(manager, name, access);
    const absent = Win32.ERROR_SERVICE_DOES_NOT_EXIST;
    return using(verb, name, { access: Win32.SC_MANAGER_CONNECT, absent, open }, use);
  }

  const failUnless = (service: OpenService, ...errors: number[]): void =>
    errors.includes(native.lastError()) ? undefined : service.fail();

  return {
    query: (name) => withService("read", name, Win32.SERVICE_QUERY_CONFIG, readConfig),

    status: (name) =>
      withService("read", name, Win32.SERVICE_QUERY_STATUS, ({ handle, memory, fail }) => {
        const size = memory.sizeOf(STRUCTURES.SERVICE_STATUS_PROCESS);
        const answer = memory.allocate(size);
        if (!calls.QueryServiceStatusEx(handle, Win32.SC_STATUS_PROCESS_INFO, answer, size, [0]))
          fail();
        const status = memory.readStructure(STRUCTURES.SERVICE_STATUS_PROCESS, answer);
        const exit =
          status.dwWin32ExitCode === Win32.ERROR_SERVICE_SPECIFIC_ERROR
            ? `its own error ${status.dwServiceSpecificExitCode}`
            : `Windows error ${status.dwWin32ExitCode}`;
        return {
          state: STATES[status.dwCurrentState] ?? "running",
          processId: status.dwProcessId,
          isAlone: (status.dwServiceType & Win32.SERVICE_WIN32) === Win32.SERVICE_WIN32_OWN_PROCESS,
          exit: status.dwWin32ExitCode ? exit : undefined,
        };
      }),

    security: (name) =>
      withService("read", name, Win32.READ_CONTROL, ({ handle, memory, fail }) => {
        const query = (into: number, size: number, needed: [number]): number =>
          calls.QueryServiceObjectSecurity(
            handle,
            Win32.DACL_SECURITY_INFORMATION,
            into,
            size,
            needed,
          );
        const [answer, needed] = [memory.allocate(CONFIG_SIZE), [0] as [number]];
        if (!query(answer, 0, needed) && native.lastError() !== Win32.ERROR_INSUFFICIENT_BUFFER)
          fail();
        if (!query(answer, CONFIG_SIZE, [0])) fail();
        return memory.read(answer, needed[0]).toString("hex");
      }),

    dependents: (name) =>
      withService("read", name, Win32.SERVICE_ENUMERATE_DEPENDENTS, ({ handle, memory, fail }) => {
        const [answer, count] = [memory.allocate(DEPENDENTS_SIZE), [0] as [number]];
        const active = Win32.SERVICE_ACTIVE;
        if (!calls.EnumDependentServicesW(handle, active, answer, DEPENDENTS_SIZE, [0], count))
          fail();
        return Array.from({ length: count[0] }, (_, index) =>
          memory.readText(
            memory.readStructure(STRUCTURES.ENUM_SERVICE_STATUSW, answer, index).lpServiceName,
          ),
        );
      }) ?? [],

    create(name, definition, password) {
      const { command, displayName, start = "manual", account, dependencies } = definition;
      const open = (manager: number, { memory }: OpenService): number =>
        calls.CreateServiceW(
          manager,
          name,
          displayName ?? name,
          accessFor(definition) | Win32.WRITE_DAC,
          definition.type ?? Win32.SERVICE_WIN32_OWN_PROCESS,
          START_TYPES[start],
          definition.errorControl ?? Win32.SERVICE_ERROR_NORMAL,
          command,
          definition.group || null,
          null,
          dependencies?.length ? memory.texts(dependencies) : 0,
          account || null,
          passwordFor(account, password),
        );
      const access = Win32.SC_MANAGER_CREATE_SERVICE | Win32.SC_MANAGER_CONNECT;
      const absent = Win32.ERROR_SERVICE_MARKED_FOR_DELETE;
      return !!using("create", name, { access, absent, open }, (service) => {
        // What a new service has already is not written, since a driver refuses most of it.
        const fresh = readConfig(service);
        const differs = ([key, value]: [string, unknown]): boolean =>
          JSON.stringify(value) !== JSON.stringify(fresh[key as keyof Settings]);
        writeLevels(service, Object.fromEntries(Object.entries(definition).filter(differs)));
        if (!definition.security) return true;
        const descriptor = Buffer.from(definition.security, "hex");
        const parts = Win32.DACL_SECURITY_INFORMATION;
        return calls.SetServiceObjectSecurity(service.handle, parts, descriptor) || service.fail();
      });
    },

    change: (name, changes, password) =>
      withService("configure", name, accessFor(changes), (service) => {
        const { command, displayName, start, account, dependencies } = changes;
        const isDone =
          (command ?? displayName ?? start ?? account ?? dependencies) === undefined ||
          calls.ChangeServiceConfigW(
            service.handle,
            SERVICE_NO_CHANGE,
            start ? START_TYPES[start] : SERVICE_NO_CHANGE,
            SERVICE_NO_CHANGE,
            command ?? null,
            null,
            null,
            dependencies ? service.memory.texts(dependencies) : 0,
            account ?? null,
            passwordFor(account, password),
            displayName ?? null,
          );
        if (!isDone) service.fail();
        writeLevels(service, changes);
      }),

    isAlive(processId) {
      const { OpenProcess, WaitForSingleObject, CloseHandle } = callsOf(
        native,
        Win32.PROCESS_CALLS,
      );
      const handle = OpenProcess(Win32.SYNCHRONIZE, 0, processId);
      if (!handle) return false;
      const waited = WaitForSingleObject(handle, 0);
      CloseHandle(handle);
      return waited === Win32.WAIT_TIMEOUT;
    },

    remove: (name) =>
      withService("remove", name, Win32.DELETE, (service) => {
        if (!calls.DeleteService(service.handle))
          failUnless(service, Win32.ERROR_SERVICE_MARKED_FOR_DELETE);
      }),

    start: (name) =>
      withService("start", name, Win32.SERVICE_START, (service) => {
        if (calls.StartServiceW(service.handle, 0, null)) return true;
        if (native.lastError() === Win32.ERROR_SERVICE_DATABASE_LOCKED) return false;
        failUnless(service, Win32.ERROR_SERVICE_ALREADY_RUNNING);
        return true;
      }) ?? true,

    stop: (name) =>
      withService("stop", name, Win32.SERVICE_STOP, ({ handle, memory }) => {
        // This starts with the SERVICE_STATUS that the call fills.
        const answer = memory.structure(STRUCTURES.SERVICE_STATUS_PROCESS, {});
        if (calls.ControlService(handle, Win32.SERVICE_CONTROL_STOP, answer)) return true;
        const error = native.lastError();
        if (ENDED.includes(error)) return true;
        const { dwCurrentState } = memory.readStructure(STRUCTURES.SERVICE_STATUS_PROCESS, answer);
        if (NOT_NOW.includes(error) || dwCurrentState === Win32.SERVICE_START_PENDING) return false;
        throw serviceError("stop", name, error);
      }) ?? true,
  };
}
