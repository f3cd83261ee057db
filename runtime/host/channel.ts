/** The host's end of the launcher's protocol. launcher/frames.h is the other. */
import type { ActionResult } from "../action-result.js";

const VERSION = 1;
const HEADER_SIZE = 12;
const Frame = { start: 1, log: 2, checkpoint: 3, result: 4 } as const;

export interface Pipe {
  read(size: number): Buffer;
  write(bytes: Uint8Array): void;
}

export interface Start {
  storeRoot: string;
  privileged: boolean;
  /** Empty for the first host of a launch. */
  checkpoint: string;
  cause: string;
  /** The launcher's command line. */
  request: string;
}

export class Channel {
  constructor(private readonly pipe: Pipe) {}

  start(): Start {
    const header = this.pipe.read(HEADER_SIZE);
    if (header.readUInt32LE(0) !== Frame.start || header.readUInt32LE(4) !== VERSION) {
      throw new Error("The launcher speaks another version of the protocol.");
    }
    const fields = this.pipe.read(header.readUInt32LE(8)).toString("utf16le").split("\0");
    const [storeRoot = "", privileged, checkpoint = "", cause = "", request = ""] = fields;
    return { storeRoot, privileged: privileged === "1", checkpoint, cause, request };
  }

  log(text: string): void {
    this.#send(Frame.log, 0, text);
  }

  checkpoint(state: string, milliseconds: number): void {
    this.#send(Frame.checkpoint, milliseconds, state);
  }

  result(result: ActionResult): void {
    this.#send(Frame.result, result, "");
  }

  #send(kind: number, number: number, text: string): void {
    const frame = Buffer.allocUnsafe(HEADER_SIZE + text.length * 2);
    frame.writeUInt32LE(kind, 0);
    frame.writeUInt32LE(number, 4);
    frame.writeUInt32LE(text.length * 2, 8);
    frame.write(text, HEADER_SIZE, "utf16le");
    this.pipe.write(frame);
  }
}
