import { createHash } from "node:crypto";

export const payloadOf = (receipt) => JSON.parse(Buffer.from(receipt.split(".")[1], "base64url"));

/** A changed receipt with a valid checksum, by the documented format. */
export function forged(receipt, change) {
  const payload = payloadOf(receipt);
  change(payload);
  const body = `g1.${Buffer.from(JSON.stringify(payload)).toString("base64url")}`;
  return `${body}.${createHash("sha256").update(body).digest("hex").slice(0, 16)}`;
}
