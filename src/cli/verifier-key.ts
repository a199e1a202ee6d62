import { type Command, InvalidArgumentError } from "commander";
import { isVerifierKey } from "../audit/signed-note.js";

function addKey(text: string, earlier: string[] = []): string[] {
  if (!isVerifierKey(text))
    throw new InvalidArgumentError(
      "It is the log's public key, NAME+ID+KEY, as `checkpoint { verifierKey }` gives it.",
    );
  return [...earlier, text.trim()];
}

export const withVerifierKey = (command: Command): Command =>
  command.option("--key <key>", "the log's public key; may be repeated", addKey);
