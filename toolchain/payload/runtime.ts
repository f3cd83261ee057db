import { cached, cacheFolder } from "./cache.js";
import { type Arch, atVersion, HOST_SCRIPT, NODE_VERSION, PKG_VERSION, TARGETS } from "./pins.js";

/** Raise this when a change to how the host or the cabinet is made should replace cached ones. */
const RECIPE = 1;

/** The part of the payload that is the same for every project. */
export interface Runtime {
  cabinet: Uint8Array;
}

/** Options of {@link loadRuntime}. */
export interface RuntimeOptions {
  arch: Arch;
  /** An exact version of Node. Default: the pinned one. */
  node?: string;
  /** Told each step of a first build. A cached runtime reports nothing. */
  progress?: (line: string) => void;
  /** The project whose npm settings apply. Default: the working directory. */
  cwd?: string;
}

/** The cabinet holding `host.exe` and `koffi.node`, the same for every project; made once and cached. */
export async function loadRuntime(options: RuntimeOptions): Promise<Runtime> {
  const { arch, node = NODE_VERSION, progress = () => undefined, cwd = process.cwd() } = options;
  const target = { ...TARGETS[arch], node: atVersion(TARGETS[arch].node, node) };
  const folder = cacheFolder();
  const cabinet = await cached(folder, {
    name: `runtime-${arch}`,
    inputs: [RECIPE, target, PKG_VERSION, HOST_SCRIPT],
    make: async (work) => {
      progress(`Preparing the Windows runtime, once; it will be kept in ${folder}`);
      const { makeRuntime } = await import("./make-runtime.js");
      return makeRuntime({ arch, node, progress, cwd }, work);
    },
  });
  return { cabinet };
}
