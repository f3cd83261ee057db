import { InputError, type Session } from "../../runtime/index.js";
import { checkOptions, flag, isText, oneOf, oneOrMore, text } from "../options/check.js";
import { fullPath } from "../options/path.js";
import { addressFault } from "./addresses.js";
import { NET_FW_EDGE_TRAVERSAL_TYPE_ALLOW } from "./netfw.js";
import { PROFILES, type FirewallProfile, type Rule } from "./rule.js";

export interface FirewallRuleOptions {
  /** Shown in the firewall's console. It replaces every rule of this name, so make it your own. */
  name: string;
  /** The full path of the program that the rule is for. */
  program?: string;
  /** The short name of the service that the rule is for. The service must have a SID type. */
  service?: string;
  /** What is connected to: a port of this computer, or with `direction: "out"` of the other one. */
  port?: number | string | readonly (number | string)[];
  /** Default: `"tcp"` with a port, and otherwise `"any"`. */
  protocol?: "tcp" | "udp" | "any";
  /** Default: `"in"`. */
  direction?: "in" | "out";
  /** Default: `"allow"`. */
  action?: "allow" | "block";
  /** The kinds of network on which the rule holds. Default: all three. */
  profiles?: FirewallProfile | readonly FirewallProfile[];
  /** Addresses, subnets, ranges or `"localSubnet"`. Default: any. */
  remoteAddresses?: string | readonly string[];
  description?: string;
  group?: string;
  /** Also lets in what comes through a Teredo tunnel. Default: false. */
  edgeTraversal?: boolean;
  /** Default: true. */
  enabled?: boolean;
}

const NAME_LIMIT = 255;
const DESCRIPTION_LIMIT = 9999;
const HIGHEST_PORT = 65_535;

/** A property may hold several, with commas between them. */
const itemsOf = (given: unknown): string[] =>
  [given].flat().flatMap((each) => `${each as string}`.split(",").map((item) => item.trim()));

function isPorts(item: string): boolean {
  const [first = 0, last = first] = item.split("-").map(Number);
  return /^\d+(?:-\d+)?$/.test(item) && first >= 1 && first <= last && last <= HIGHEST_PORT;
}

/** Windows stores a rule as one text, with bars between its fields. */
const field = (limit: number) =>
  [
    (value: unknown) => isText(value) && /^[^|]+$/.test(value) && value.length <= limit,
    `Give text of 1 to ${limit} characters, with no "|"`,
  ] as const;

function check(options: FirewallRuleOptions, place: string): void {
  const rules = {
    name: field(NAME_LIMIT),
    program: text(),
    service: [
      (value: unknown) => isText(value) && /^[^|\\/]{1,255}$/.test(value),
      "Give a service's short name",
    ] as const,
    port: oneOrMore([
      (value) => (typeof value === "number" || isText(value)) && itemsOf(value).every(isPorts),
      `Give a port from 1 to ${HIGHEST_PORT}, a range such as "8000-8010"`,
    ]),
    protocol: oneOf("tcp", "udp", "any"),
    direction: oneOf("in", "out"),
    action: oneOf("allow", "block"),
    profiles: oneOrMore(oneOf(...PROFILES)),
    remoteAddresses: oneOrMore([isText, "Give an IP address as text"]),
    description: field(DESCRIPTION_LIMIT),
    group: field(NAME_LIMIT),
    edgeTraversal: flag(),
    enabled: flag(),
  };
  checkOptions(place, options, rules, ["name"]);
  const refuse = (fault: string): never => {
    throw new InputError(`${place}: ${fault}`);
  };
  const { name, program, service, port, remoteAddresses = "*" } = options;
  if (name.toLowerCase() === "all") refuse("Windows keeps that name for itself. Choose another.");
  if (name.startsWith("@"))
    refuse("Windows takes a name that starts with @ for a resource in a DLL. Choose another.");
  for (const item of itemsOf(remoteAddresses)) {
    const remedy = addressFault(item);
    if (remedy) refuse(`remoteAddresses has ${JSON.stringify(item)}. ${remedy}.`);
  }
  if (!program && !service && !port && itemsOf(remoteAddresses).includes("*"))
    refuse("it would hold for all traffic. Give a program, a service, a port or remoteAddresses.");
  if (port && options.protocol === "any")
    refuse('a port needs the protocol "tcp" or "udp". For both, add two rules with two names.');
  if (options.edgeTraversal && (options.direction === "out" || options.action === "block"))
    refuse("edgeTraversal is only for a rule that lets traffic in. Leave it out.");
}

export function ruleOf(session: Session, options: FirewallRuleOptions): Rule {
  const place = isText(options?.name) ? `The firewall rule "${options.name}"` : "addFirewallRule";
  check(options, place);
  const { name, program, service, port, description, group, direction = "in" } = options;
  const { protocol = port ? "tcp" : "any", action = "allow", enabled = true } = options;
  const profiles = PROFILES.filter((one) => itemsOf(options.profiles ?? PROFILES).includes(one));
  const addresses = itemsOf(options.remoteAddresses ?? "*");
  return {
    ...{ name, direction, action, enabled, service, description, group },
    program: program && fullPath(session, program, `${place}: program`),
    protocol: protocol === "any" ? undefined : protocol,
    [direction === "in" ? "localPorts" : "remotePorts"]:
      port && itemsOf(port).join().replace(/\b0+/g, ""),
    profiles: profiles.length < PROFILES.length ? profiles : undefined,
    remoteAddresses: addresses.includes("*") ? undefined : addresses.join(),
    edgeTraversal: options.edgeTraversal ? NET_FW_EDGE_TRAVERSAL_TYPE_ALLOW : undefined,
  };
}
