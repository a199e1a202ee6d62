import type { IncomingMessage } from "node:http";
import { limitExceeded, Refusal } from "../../base/refusal.js";
import type { Call } from "../../graphql/call.js";

/** A request of up to this many bytes is read on the shared thread. */
export const SMALL_REQUEST_BYTES = 32 * 1024;
/** How many bodies of the largest size may be held at once. */
const LARGEST_BODIES_HELD = 4;

/** Reads request bodies, and bounds the memory that the large ones take together. */
export class Bodies {
  #held = 0;

  constructor(private readonly maxBytes: number) {}

  /** The body counts as held until `work` is done. */
  async with<T>(request: IncomingMessage, call: Call, work: (body: Buffer) => Promise<T>): Promise<T> {
    let held = 0;
    const admit = (size: number, received: number): void => {
      if (size > SMALL_REQUEST_BYTES) call.requireRead();
      if (size > this.maxBytes)
        throw limitExceeded("MAX_BODY_BYTES", `The request's body is larger than ${this.maxBytes} bytes`);
      if (received <= SMALL_REQUEST_BYTES) return;
      this.#held += received - held;
      held = received;
      if (this.#held > LARGEST_BODIES_HELD * this.maxBytes)
        throw new Refusal("UNAVAILABLE", "The server has too many large requests under way. Try again shortly.");
    };
    try {
      return await work(await read(request, admit));
    } finally {
      this.#held -= held;
    }
  }
}

function read(request: IncomingMessage, admit: (size: number, received: number) => void): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const declared = Number(request.headers["content-length"] ?? 0);
    let chunks: Buffer[] = [];
    let received = 0;
    const take = (chunk?: Buffer): void => {
      if (chunk) chunks.push(chunk);
      received += chunk?.length ?? 0;
      try {
        admit(Math.max(declared, received), received);
      } catch (refusal) {
        // The rest is drained, as a client that is still sending would not hear the answer otherwise.
        chunks = [];
        request.removeAllListeners("data").resume();
        reject(refusal);
      }
    };
    request.on("data", take);
    request.on("end", () => {
      resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks));
      chunks = [];
    });
    request.on("error", () => reject(new Refusal("BAD_USER_INPUT", "The request was cut off.")));
    // The client may have disconnected while its key was being looked up.
    if (request.destroyed) reject(new Refusal("BAD_USER_INPUT", "The request was cut off."));
    take();
  });
}
