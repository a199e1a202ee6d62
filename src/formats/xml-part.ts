import { SaxesParser } from "saxes";
import type { BatchReader } from "./zip.js";

export type Attributes = Record<string, string | undefined>;

export interface XmlReader {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

const localName = (name: string): string => (name.includes(":") ? name.slice(name.indexOf(":") + 1) : name);

/** Reads a part of a zip as XML, tag by tag. Tags come without their prefix. */
export function xmlPart({ open, text, close }: XmlReader): BatchReader {
  const parser = new SaxesParser({ position: false, xmlns: false });
  const decoder = new TextDecoder();
  parser.on("opentag", (tag) => open?.(localName(tag.name), tag.attributes));
  parser.on("closetag", (tag) => close?.(localName(tag.name)));
  if (text) for (const event of ["text", "cdata"] as const) parser.on(event, text);
  return (chunk, last) => {
    parser.write(decoder.decode(chunk, { stream: !last }));
    if (last) parser.close();
  };
}
