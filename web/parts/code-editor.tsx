import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Editor, Problems } from "../code-editor/editor";
import { Failure, Loading } from "./status";

interface CodeEditorProps {
  label: string;
  text: string;
  /** Undefined while the text is being checked. */
  problems: Problems | undefined;
  onInput(text: string): void;
}

/** An editor for a product file. Its code is large, and so is loaded only here. */
export function CodeEditor({ label, text, problems, onInput }: CodeEditorProps): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  const [editor, setEditor] = useState<Editor | "failed">();
  const latest = useRef({ text, onInput });
  latest.current = { text, onInput };
  useEffect(() => {
    const opened = import("../code-editor/editor").then(
      ({ openEditor }) =>
        box.current && openEditor(box.current, label, latest.current.text, (typed) => latest.current.onInput(typed)),
    );
    opened.then(
      (own) => setEditor(own ?? undefined),
      () => setEditor("failed"),
    );
    return () => void opened.then((own) => own?.close()).catch(() => {});
  }, []);
  const open = editor === "failed" ? undefined : editor;
  useLayoutEffect(() => open?.setText(text), [open, text]);
  useLayoutEffect(() => problems && open?.mark(problems), [open, text, JSON.stringify(problems)]);
  return (
    <>
      {!editor && <Loading />}
      {editor === "failed" && (
        <Failure fault={{ code: "UNAVAILABLE", message: "The editor could not be loaded. Reload the page." }} />
      )}
      <div ref={box} class="code" />
    </>
  );
}
