import { copyFile, mkdir, readFile, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { InputError } from "../../runtime/errors.js";
import { dropSignature } from "./pe.js";
import { type Arch, HOST_SCRIPT, NODE_VERSION, PKG_VERSION } from "./pins.js";
import { environmentWithout, failureOf } from "./program.js";

const SCRIPT_NAME = "host.cjs";
/** Calls what `pkg --sea` calls, since pkg's command line cannot pass on `seaConfig`. */
const DRIVER =
  "const [, sea, entry, options] = process.argv;" +
  "require(sea).default(entry, JSON.parse(options));";
const REPLACED_VARIABLES = /^(NODE_.*|PKG_.*|HOME|USERPROFILE|TMPDIR|TMP|TEMP)$/i;

/** What the host is made from. */
export interface HostParts {
  arch: Arch;
  /** The node.exe that becomes the host. */
  windowsNode: string;
  /** The same version of Node, for this machine. */
  buildNode: string;
  /** A scratch folder. */
  work: string;
}

/** `host.exe`: Node as a single executable application that runs the `boot.cjs` beside it. */
export async function makeHost(parts: HostParts): Promise<Uint8Array> {
  const { arch, windowsNode, buildNode, work } = parts;
  const homes = { HOME: work, USERPROFILE: work, TMPDIR: work, TMP: work, TEMP: work };
  const place = { cwd: work, env: { ...environmentWithout(REPLACED_VARIABLES), ...homes } };
  const unusable = await failureOf(buildNode, ["--version"], place);
  if (unusable !== undefined) {
    throw new InputError(
      `The fetched Node ${NODE_VERSION} does not run on this machine (${unusable}). ` +
        "On Linux it needs glibc, and a CA_CACHE folder where programs may run. " +
        `Run the build with Node ${NODE_VERSION}, or use a cache filled on another machine.`,
    );
  }

  await stageDownload(windowsNode, arch, work);
  await writeFile(join(work, SCRIPT_NAME), HOST_SCRIPT);
  const output = join(work, "host.exe");
  const options = {
    targets: [{ nodeRange: `node${NODE_VERSION}`, platform: "win", arch, output }],
    seaConfig: {
      // Node embeds this path as given. pkg works one folder below the temporary folder.
      main: `../${SCRIPT_NAME}`,
      // The host must not obey NODE_OPTIONS, whoever starts it.
      execArgvExtension: "none",
    },
  };
  const args = ["-e", DRIVER, findPkg(), SCRIPT_NAME, JSON.stringify(options)];
  const failure = await failureOf(buildNode, args, place);
  if (failure !== undefined) {
    throw new InputError(
      `pkg could not make the host in ${work}:\n${failure}\n` +
        "Check that 1 GB of disk space and 2 GB of memory are free.",
    );
  }
  // The embedded script voids Node's signature, and a broken one is worse than none.
  return dropSignature(await readFile(output));
}

/** Lays out pkg's cache as a finished download would, so that pkg fetches nothing itself. */
async function stageDownload(windowsNode: string, arch: Arch, home: string): Promise<void> {
  const folder = join(home, ".pkg-cache", "sea");
  const stem = join(folder, `node-v${NODE_VERSION}-win-${arch}`);
  await mkdir(folder, { recursive: true });
  await copyFile(windowsNode, `${stem}.exe`);
  for (const marker of [".exe.ok", ".zip", ".zip.ok"]) await writeFile(stem + marker, "");
}

function findPkg(): string {
  const require = createRequire(import.meta.url);
  const { version } = require("@yao-pkg/pkg/package.json") as { version: string };
  if (version !== PKG_VERSION) {
    throw new InputError(
      `msi-actions needs @yao-pkg/pkg ${PKG_VERSION}, but ${version} is installed. ` +
        "Remove the override from your package.json and install again.",
    );
  }
  return require.resolve("@yao-pkg/pkg/lib-es5/sea.js");
}
