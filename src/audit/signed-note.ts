import { createHash, createPrivateKey, createPublicKey, type KeyObject, randomBytes, sign, verify } from "node:crypto";
import { required } from "../base/checks.js";
import { badInput, Refusal } from "../base/refusal.js";
import type { TreeHead } from "../catalog/log/merkle.js";

/** C2SP's signed notes with Ed25519, and the checkpoints that they carry. Keys are written as Go's sumdb/note has them. */

const ED25519 = 1;
const KEY_BYTES = 32;
const ID_BYTES = 4;
const PKCS8_PREFIX = Buffer.from("302e020100300506032b657004220420", "hex");
const SPKI_PREFIX = Buffer.from("302a300506032b6570032100", "hex");
const NAME = /^[^\s+,\p{Cc}]+$/u;
const KEY = /^([^\s+]+)\+([0-9a-f]{8})\+([A-Za-z0-9+/]{44})$/;
const PRIVATE = "PRIVATE+KEY+";

const tagged = (key: Uint8Array): Buffer => Buffer.concat([Buffer.of(ED25519), key]);
const idOf = (name: string, publicKey: Uint8Array): string =>
  createHash("sha256").update(`${name}\n`).update(tagged(publicKey)).digest().subarray(0, ID_BYTES).toString("hex");
const keyText = (name: string, id: string, key: Uint8Array): string =>
  `${name}+${id}+${tagged(key).toString("base64")}`;

const privateKeyOf = (seed: Uint8Array): KeyObject =>
  createPrivateKey({ key: Buffer.concat([PKCS8_PREFIX, seed]), format: "der", type: "pkcs8" });
const publicKeyOf = (seed: Uint8Array): Buffer =>
  createPublicKey(privateKeyOf(seed)).export({ format: "der", type: "spki" }).subarray(-KEY_BYTES);

interface Key {
  name: string;
  id: string;
  bytes: Buffer;
}

function readKey(text: string, publicPart: (bytes: Buffer) => Buffer): Key | undefined {
  const [, name = "", id, encoded = ""] = KEY.exec(text.trim()) ?? [];
  const all = Buffer.from(encoded, "base64");
  const bytes = all.subarray(1);
  return all[0] === ED25519 && id === idOf(name, publicPart(bytes)) ? { name, id, bytes } : undefined;
}

const readSigningKey = (text: string): Key | undefined =>
  text.startsWith(PRIVATE) ? readKey(text.slice(PRIVATE.length), publicKeyOf) : undefined;

export const isSigningKey = (text: string): boolean => readSigningKey(text) !== undefined;
export const isVerifierKey = (text: string): boolean => readKey(text, (bytes) => bytes) !== undefined;

export const keyNameOf = (verifierKey: string): string => verifierKey.slice(0, verifierKey.indexOf("+"));

export function requireKeyName(field: string, name: string): void {
  if (!NAME.test(name))
    throw badInput(
      field,
      'The name of a log or its key has no space, "+" or ",". A domain and a path will do, as in example.com/tariffs.',
    );
}

export function newSigningKey(name: string, seed: Uint8Array = randomBytes(KEY_BYTES)): string {
  requireKeyName("name", name);
  return PRIVATE + keyText(name, idOf(name, publicKeyOf(seed)), seed);
}

const signerOf = (signingKey: string): Key => required("a valid signing key", readSigningKey(signingKey), "A note");

export function verifierKeyOf(signingKey: string): string {
  const { name, id, bytes } = signerOf(signingKey);
  return keyText(name, id, publicKeyOf(bytes));
}

export function signNote(text: string, signingKeys: readonly string[]): string {
  const lines = signingKeys.map(signerOf).map(({ name, id, bytes }) => {
    const signature = sign(null, Buffer.from(text), privateKeyOf(bytes));
    return `— ${name} ${Buffer.concat([Buffer.from(id, "hex"), signature]).toString("base64")}\n`;
  });
  return `${text}\n${lines.join("")}`;
}

/** The note's text, if one of the keys has signed it and none of them has a false signature on it. Other signers are ignored. */
export function openNote(note: string, verifierKeys: readonly string[]): string | undefined {
  const split = note.lastIndexOf("\n\n");
  if (split === -1 || !note.endsWith("\n") || /(?![\n\x7f-\x9f])\p{Cc}/u.test(note)) return undefined;
  const text = note.slice(0, split + 1);
  const keys = verifierKeys.flatMap((each) => readKey(each, (bytes) => bytes) ?? []);
  const verdicts = note
    .slice(split + 2, -1)
    .split("\n")
    .flatMap((line) => {
      const [, name, encoded] = /^— (\S+) ([A-Za-z0-9+/]{8,}={0,2})$/.exec(line) ?? [];
      if (!encoded) return [false];
      const signed = Buffer.from(encoded, "base64");
      const own = keys.find((key) => key.name === name && key.id === signed.subarray(0, ID_BYTES).toString("hex"));
      if (!own) return [];
      const key = createPublicKey({ key: Buffer.concat([SPKI_PREFIX, own.bytes]), format: "der", type: "spki" });
      return [verify(null, Buffer.from(text), key, signed.subarray(ID_BYTES))];
    });
  return verdicts.length > 0 && verdicts.every(Boolean) ? text : undefined;
}

export const signCheckpoint = (origin: string, { size, root }: TreeHead, signingKeys: readonly string[]): string =>
  signNote(`${origin}\n${size}\n${root.toString("base64")}\n`, signingKeys);

/** Reads a checkpoint without checking its signatures. */
export function readCheckpoint(note: string): TreeHead | undefined {
  const [, size, root] = /^.+\n(0|[1-9]\d{0,14})\n([A-Za-z0-9+/]{43}=)\n/.exec(note) ?? [];
  return root ? { size: Number(size), root: Buffer.from(root, "base64") } : undefined;
}

export function openCheckpoint(note: string, verifierKeys: readonly string[]): TreeHead {
  const head = readCheckpoint(openNote(note, verifierKeys) ?? "");
  if (head) return head;
  throw new Refusal("CONFLICT", "The checkpoint is not signed by that key, or has been changed.", "key");
}
