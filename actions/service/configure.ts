import { quoteArgument } from "../../formats/text/command-line.js";
import { InputError, MachineError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { checkOptions, text, texts } from "../options/check.js";
import { fullPath } from "../options/path.js";
import { requireElevation } from "../win32/errors.js";
import { keptOf } from "./kept.js";
import { needsNoPassword, type Definition, type Settings } from "./manager.js";
import { isSameAccount, placeOf, serviceRules, settingsOf } from "./options.js";
import type { ServiceOptions } from "./options.js";
import { findService, service, setting } from "./resources.js";

export interface CreateServiceOptions extends ServiceOptions {
  /** A full path, without quotes. */
  program: string;
  /** Each reaches the program as one argument. */
  args?: readonly string[];
}

interface Wanted {
  settings: Partial<Settings>;
  password?: string;
}

/** Windows gives back at most 8 KB of a service's configuration. */
const COMMAND_LIMIT = 2048;

export async function existing(
  session: Session,
  verb: string,
  name: string,
): Promise<Definition & Settings> {
  const found = await findService(session, name);
  if (found) return found;
  const remedy = session.native.fake
    ? "give the fake machine the package's `msi` or `tables`, or use machine.services.set"
    : "check its name, and run this after InstallServices";
  throw new MachineError("ENOENT", `${verb} the service`, name, remedy);
}

/** The options, with what `keepService` has noted in their place. `now` is the present account. */
async function wantedOf(
  session: Session,
  name: string,
  options: ServiceOptions,
  now?: string,
): Promise<Wanted> {
  const place = placeOf(name);
  const { settings, password: given } = settingsOf(session, name, options);
  const { start, account: kept } = await keptOf(session, name);
  let password = given;
  const isIn = (account: string): boolean => !!now && isSameAccount(session, account, now);
  if (start) settings.start = start;
  if (kept && !(settings.account && isSameAccount(session, kept, settings.account))) {
    if (needsNoPassword(kept) || isIn(kept)) [settings.account, password] = [kept, undefined];
    else session.warn(`${place} cannot keep its account ${kept}, whose password went with it.`);
  }
  const { account } = settings;
  if (!account || !isIn(account)) {
    if (account && !password && !needsNoPassword(account))
      throw new InputError(`${place}: password is missing, and ${account} needs one. Give it.`);
    if (account && now && !needsNoPassword(now))
      session.warn(`${place} leaves ${now}, whose password cannot be read, and so not put back.`);
  } else settings.account = now;
  return { settings, password };
}

async function apply(session: Session, name: string, wanted: Wanted): Promise<void> {
  for (const [key, value] of Object.entries(wanted.settings)) {
    const password = key === "account" ? wanted.password : undefined;
    if (value !== undefined) await setting.set(session, `${name}/${key}`, { value, password });
  }
}

/**
 * Changes the settings of a service, such as one from the package's ServiceInstall table. Rollback
 * and uninstall put each back, unless someone has changed it since.
 *
 * @example
 * await configureService(session, "Acme", { start: "delayed", recovery: "restart" });
 */
export async function configureService(
  session: Session,
  name: string,
  options: ServiceOptions,
): Promise<void> {
  checkSession("configureService", session);
  checkOptions(placeOf(name), options, serviceRules());
  requireElevation(session, "configure the service", name);
  await session.operation({ name: "configureService", subject: name }, async () => {
    // A bad option is named first, even where the service is missing too.
    const now = await findService(session, name);
    const wanted = await wantedOf(session, name, options, now?.account);
    if (!now) await existing(session, "configure", name);
    await apply(session, name, wanted);
  });
}

/**
 * Makes a service, which by default runs as SYSTEM from the next start of Windows. Rollback and
 * uninstall stop and remove it. One that exists is changed, and later put back.
 *
 * @example
 * await createService(session, "Acme", { program: session.data.exe, account: "localService" });
 */
export async function createService(
  session: Session,
  name: string,
  options: CreateServiceOptions,
): Promise<void> {
  checkSession("createService", session);
  const place = placeOf(name);
  checkOptions(place, options, { program: text(), args: texts(), ...serviceRules() }, ["program"]);
  // Without quotes, Windows would try C:\Program.exe first.
  const program = `"${fullPath(session, options.program, `${place}: program`)}"`;
  const command = [program, ...(options.args ?? []).map(quoteArgument)].join(" ");
  if (command.length > COMMAND_LIMIT) {
    throw new InputError(
      `${place}: program and args have ${command.length} characters. Keep to ${COMMAND_LIMIT}.`,
    );
  }
  requireElevation(session, "create the service", name);
  await session.operation({ name: "createService", subject: name }, async () => {
    const now = await findService(session, name);
    const given = { ...options, start: options.start ?? "auto" };
    const { settings, password } = await wantedOf(session, name, given, now?.account);
    await service.set(session, name, { ...settings, command, password });
    // A new service has these already, and they are only claimed.
    await apply(session, name, { settings: { ...settings, command }, password: now && password });
  });
}
