/** The plan as a WiX fragment. */
import {
  EXE_FILE,
  EXE_KEY,
  RELAY_FILE,
  RELAY_KEY,
  Type,
  type Anchor,
  type Plan,
  type Row,
  type Slot,
} from "../plan/rows.js";
import { STANDARD_SEQUENCE } from "../plan/standard-actions.js";

export const GROUP_ID = "MsiActions";
const NAMESPACES = {
  3: "http://schemas.microsoft.com/wix/2006/wi",
  4: "http://wixtoolset.org/schemas/v4/wxs",
};
/** WiX numbers a chain within one gap of 100; the rest of it is left to the author's own actions. */
const ROWS_PER_GAP = 40;
/** The linker takes the second `!` off again only where it would have seen a variable. */
const LINKER_VARIABLE =
  /!(?=\((?:loc|wix|bind|bindpath)\.[A-Za-z_]\w+(?:\.[A-Za-z_][\w.]*)?(?:=.+?)?\))/g;
const EXECUTE: Record<number, string> = {
  [Type.deferred]: "deferred",
  [Type.rollback]: "rollback",
  [Type.commit]: "commit",
};

export interface FragmentOptions {
  wix: 3 | 4;
  type: 2 | 18;
  /** For Type 18, the Directory id of the exe. */
  directory: string;
}

type Attributes = Record<string, string | undefined>;

/** `$(`, `$$` and `!(` mean something to WiX even inside XML text. */
function escape(text: string): string {
  return text
    .replace(/\$+(?=\()|\$\$+/g, (dollars) => dollars + dollars)
    .replace(LINKER_VARIABLE, "!$&")
    .replace(/[&<>"]|[^ -~]/gu, (character) => {
      const name = { "&": "amp", "<": "lt", ">": "gt", '"': "quot" }[character];
      const code = character.codePointAt(0)!;
      return code < 0x20 && !"\t\r\n".includes(character) ? " " : `&${name ?? `#${code}`};`;
    });
}

function element(name: string, attributes: Attributes, text?: string): string {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value ? ` ${key}="${escape(value)}"` : [],
  );
  return `<${name}${pairs.join("")}${text ? `>${escape(text)}</${name}>` : " />"}`;
}

const nest = (open: string, children: string[]): string[] => [
  `<${open}>`,
  ...children.map((line) => `  ${line}`),
  `</${open.split(" ", 1)[0]}>`,
];

function customAction({ action, type, source, target }: Row, wix: 3 | 4): string {
  const base = type & Type.baseMask;
  if (base === Type.setProperty)
    return element("CustomAction", { Id: action, Property: source, Value: target });
  const table = base === Type.installedExe ? "File" : "Binary";
  return element("CustomAction", {
    Id: action,
    [`${table}${wix === 3 ? "Key" : "Ref"}`]: source,
    [base === Type.dll ? "DllEntry" : "ExeCommand"]: target,
    Execute: EXECUTE[type & Type.modeMask],
    Impersonate: type & Type.noImpersonate ? "no" : "yes",
    Return: type & Type.continue ? "ignore" : "check",
  });
}

/** Chains a slot's rows outwards from its anchor. A long chain goes on from the next standard action. */
function chain({ side, name, rows }: Slot): [Row, Anchor][] {
  const outwards = side === "after" ? 1 : -1;
  const from = STANDARD_SEQUENCE.get(name) ?? NaN;
  const further = [...STANDARD_SEQUENCE]
    .filter(([, number]) => number % 100 === 0 && Math.sign(number - from) === outwards)
    .sort(([, a], [, b]) => (a - b) * outwards);
  const ordered = side === "after" ? rows : [...rows].reverse();
  const links = ordered.map((row, index): [Row, Anchor] => {
    const restart = index % ROWS_PER_GAP === 0 ? further[index / ROWS_PER_GAP - 1]?.[0] : undefined;
    return [row, { side, name: restart ?? ordered[index - 1]?.action ?? name }];
  });
  return side === "after" ? links : links.reverse();
}

function scheduled([{ action, condition }, { side, name }]: [Row, Anchor], wix: 3 | 4): string {
  const place = { Action: action, [side === "after" ? "After" : "Before"]: name };
  return wix === 3
    ? element("Custom", place, condition)
    : element("Custom", { ...place, Condition: condition });
}

function progressText({ action, description }: Row, wix: 3 | 4): string {
  return wix === 3
    ? element("ProgressText", { Action: action }, description)
    : element("ProgressText", { Action: action, Message: description });
}

export function writeFragment(plan: Plan, { wix, type, directory }: FragmentOptions): string {
  const rows = plan.slots.flatMap((slot) => slot.rows);
  const described = rows.filter((row) => row.description);
  const beside = (file: string): string => `"$(sys.SOURCEFILEDIR)${file}"`;
  const binary = (key: string, file: string): string =>
    `<Binary Id="${key}" SourceFile=${beside(file)} />`;
  const component = nest(`Component Id="${EXE_KEY}" Guid="*" Directory="${directory}"`, [
    `<File Id="${EXE_KEY}" Name="${EXE_FILE}" Source=${beside(EXE_FILE)} KeyPath="yes" />`,
  ]);
  const fragment = nest("Fragment", [
    ...(type === 18
      ? nest(`ComponentGroup Id="${GROUP_ID}"`, component)
      : [`<ComponentGroup Id="${GROUP_ID}" />`, binary(EXE_KEY, EXE_FILE)]),
    binary(RELAY_KEY, RELAY_FILE),
    ...rows.map((row) => customAction(row, wix)),
    ...nest(
      "InstallExecuteSequence",
      plan.slots.flatMap(chain).map((link) => scheduled(link, wix)),
    ),
    ...(described.length > 0
      ? nest(
          "UI",
          described.map((row) => progressText(row, wix)),
        )
      : []),
  ]);
  return [
    '<?xml version="1.0" encoding="utf-8"?>',
    "<!--",
    "  Written by `ca build`; changes are lost at the next build.",
    `  Use it with <ComponentGroupRef Id="${GROUP_ID}" /> in a Feature.`,
    `  Declare these properties with Secure="yes": ${plan.secureProperties.join(", ")}.`,
    "-->",
    ...nest(`Wix xmlns="${NAMESPACES[wix]}"`, fragment),
    "",
  ].join("\n");
}
