/** The fake machine's Service Control Manager. It refuses what Windows would. */
import type { FakeStates, Session } from "../../runtime/index.js";
import { findSid } from "../account/account.js";
import { mayLogOn } from "../account/fake-rights.js";
import { isWindowsOwn } from "./logon.js";
import { serviceError, type Definition, type ServiceManager, type Settings } from "./manager.js";
import * as Win32 from "./winsvc.js";

export const SERVICE_KIND = "msi-actions.service";

interface FakeService extends Settings, Pick<Definition, "security"> {
  running: boolean;
  /** The Windows error with which a test has it fail to start. */
  startError?: number;
}

const same = (a: string, b: string): boolean => a.toUpperCase() === b.toUpperCase();

const freshService = (name: string): FakeService => ({
  command: "",
  displayName: name,
  description: "",
  start: "manual",
  account: "LocalSystem",
  dependencies: [],
  recovery: "none",
  privileges: [],
  sidType: "none",
  shutdownSeconds: 10,
  running: false,
});

export function fakeManager(session: Session, fake: FakeStates): ServiceManager {
  function canLogOn(account: string): boolean {
    if (isWindowsOwn(session, account)) return true;
    const sid = findSid(session, account, "The account");
    return sid !== undefined && mayLogOn(fake, sid, "Service");
  }

  const names = (): string[] => fake.ids(SERVICE_KIND);
  function get(name: string): FakeService | undefined {
    const kept = fake.get<Partial<FakeService>>(SERVICE_KIND, name);
    return kept && { ...freshService(name), ...kept };
  }

  /** The services that it needs, at any depth. A group, which starts with +, is not followed. */
  function needs(dependencies: readonly string[], found: string[] = []): string[] {
    for (const name of dependencies) {
      if (name.startsWith("+") || found.some((other) => same(other, name))) continue;
      found.push(name);
      needs(get(name)?.dependencies ?? [], found);
    }
    return found;
  }

  function put(verb: string, name: string, changes: Partial<FakeService>): void {
    const given = Object.entries(changes).filter(([, value]) => value !== undefined);
    const service = { ...(get(name) ?? freshService(name)), ...Object.fromEntries(given) };
    const clashes = (other: string): boolean =>
      !same(other, name) &&
      [other, get(other)!.displayName].some((each) => same(each, service.displayName));
    if (names().some(clashes)) throw serviceError(verb, name, Win32.ERROR_DUPLICATE_SERVICE_NAME);
    if (needs(service.dependencies).some((other) => same(other, name)))
      throw serviceError(verb, name, Win32.ERROR_CIRCULAR_DEPENDENCY);
    fake.set(SERVICE_KIND, names().find((other) => same(other, name)) ?? name, service);
  }

  const depthOf = (name: string): number => needs(get(name)!.dependencies).length;
  const dependents = (name: string): string[] =>
    names()
      .filter((other) => get(other)!.running)
      .filter((other) => needs(get(other)!.dependencies).some((each) => same(each, name)))
      .sort((a, b) => depthOf(b) - depthOf(a));

  return {
    query(name) {
      const service = get(name);
      return service && ({ ...service, running: undefined } as Definition & Settings);
    },
    status: (name) => get(name) && { state: get(name)!.running ? "running" : "stopped" },
    security: (name) => get(name)?.security,
    dependents,
    isAlive: () => false,
    create: (name, definition) => (put("create", name, definition), true),
    change: (name, changes) => put("configure", name, changes),
    remove: (name) => fake.set(SERVICE_KIND, name, undefined),
    start(name) {
      const { start, startError, dependencies, account } = get(name)!;
      // A service that the fake machine lacks is taken for one of Windows' own.
      const isBlocked = needs(dependencies)
        .map(get)
        .some((other) => other && !other.running && other.start === "disabled");
      if (start === "disabled") throw serviceError("start", name, Win32.ERROR_SERVICE_DISABLED);
      if (isBlocked) throw serviceError("start", name, Win32.ERROR_SERVICE_DEPENDENCY_FAIL);
      if (!canLogOn(account)) throw serviceError("start", name, Win32.ERROR_SERVICE_LOGON_FAILED);
      if (startError) throw serviceError("start", name, startError);
      for (const each of [...needs(dependencies).filter(get), name])
        put("start", each, { running: true });
      return true;
    },
    stop(name) {
      if (dependents(name).length > 0)
        throw serviceError("stop", name, Win32.ERROR_DEPENDENT_SERVICES_RUNNING);
      put("stop", name, { running: false });
      return true;
    },
  };
}
