import { quoteArgument } from "../../formats/text/command-line.js";
import { InputError, MachineError, type Session } from "../../runtime/index.js";
import { checkSession } from "../options/call.js";
import { checkOptions, text, texts } from "../options/check.js";
import { fullPath } from "../options/path.js";
import { requireElevation } from "../win32/errors.js";
import { keptOf } from "./kept.js";
import { isSameAccount, needsPassword } from "./logon.js";
import { serviceError, type Definition, type Settings } from "./manager.js";
import { placeOf, serviceRules, settingsOf } from "./options.js";
import type { ServiceOptions } from "./options.js";
import { findService, service, setting } from "./resources.js";
import { isMarkedForDeletion } from "./service-key.js";
import { ERROR_SERVICE_MARKED_FOR_DELETE } from "./winsvc.js";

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
  if (await isMarkedForDeletion(session, name))
    throw serviceError(verb, name, ERROR_SERVICE_MARKED_FOR_DELETE);
  const remedy = session.native.fake
    ? "give the fake machine the package's `msi` or `tables`, or use machine.services.set"
    : "check its name, and run this after InstallServices";
  throw new MachineError("ENOENT", `${verb} the service`, name, remedy);
}

/** The options, with what `keepService` has noted in their place. */
async function wantedOf(
  session: Session,
  name: string,
  options: ServiceOptions,
  found?: Definition & Settings,
): Promise<Wanted> {
  const [place, now] = [placeOf(name), found?.account];
  const { settings, password: given } = settingsOf(session, name, options, now);
  const { start, account: kept } = await keptOf(session, name);
  let password = given;
  const isIn = (account: string): boolean => !!now && isSameAccount(session, account, now);
  if (start && settings.start && start !== settings.start)
    session.log(`${place} keeps its start type ${start}, and does not get ${settings.start}.`);
  if (start) settings.start = start === "delayed" && found?.group ? "auto" : start;
  if (kept && !(settings.account && isSameAccount(session, kept, settings.account))) {
    if (isIn(kept) || !needsPassword(session, kept)) {
      if (settings.account)
        session.log(`${place} keeps its account ${kept}, and does not get ${settings.account}.`);
      [settings.account, password] = [kept, undefined];
    } else session.warn(`${place} cannot keep its account ${kept}, whose password went with it.`);
  }
  if (settings.start === "delayed" && found?.group) {
    throw new InputError(
      `${place}: start is "delayed", and it is in the load order group ${found.group}. ` +
        'Give "auto", or take it out of the group.',
    );
  }
  const { account } = settings;
  if (account && isIn(account)) {
    settings.account = now;
    if (password) session.log(`${place} gets the given password. The old one cannot be put back.`);
  } else if (account) {
    if (!password && needsPassword(session, account))
      throw new InputError(`${place}: password is missing, and ${account} needs one. Give it.`);
    if (now && needsPassword(session, now))
      session.warn(`${place} leaves ${now}, whose password cannot be read, and so not put back.`);
  }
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
    const wanted = await wantedOf(session, name, options, now);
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
  if (/\.exe\s+[-/]/i.test(options.program))
    throw new InputError(`${place}: program is a command line. Give its arguments in args.`);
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
    const { settings, password } = await wantedOf(session, name, given, now);
    await service.set(session, name, { ...settings, command, password });
    // A new service has these already, and they are only claimed.
    await apply(session, name, { settings: { command, ...settings }, password: now && password });
  });
}
