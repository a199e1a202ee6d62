import { autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightActiveLineGutter, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { completeFromSchema } from "./completion";
import { schemaProblems } from "./validation";

/** The server's problems with the file. Where the server could not check the file, the JSON Schema does. */
export type Problems = readonly { message: string }[] | "unchecked";

export interface Editor {
  setText(text: string): void;
  mark(problems: Problems): void;
  close(): void;
}

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--accent)" },
  { tag: tags.string, color: "var(--good)" },
  { tag: [tags.comment, tags.punctuation, tags.separator], color: "var(--muted)" },
]);

/** CodeMirror's own marks are images in data: addresses, which the content security policy does not let in. */
const THEME = EditorView.theme({
  "&": { height: "100%", fontSize: "0.84rem", background: "var(--field)" },
  "&.cm-focused": { outline: "2px solid var(--accent)", outlineOffset: "2px" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: "1.55" },
  ".cm-content": { caretColor: "var(--ink)" },
  ".cm-gutters": { color: "var(--muted)", background: "var(--tint)", borderColor: "var(--rule)" },
  ".cm-activeLine, .cm-activeLineGutter": { background: "color-mix(in srgb, var(--accent) 7%, transparent)" },
  ".cm-tooltip": {
    maxWidth: "22rem",
    color: "var(--ink)",
    background: "var(--paper)",
    border: "1px solid var(--edge)",
  },
  ".cm-tooltip.cm-completionInfo": { fontFamily: "system-ui, sans-serif", whiteSpace: "pre-line" },
  ".cm-tooltip-autocomplete ul li[aria-selected]": { color: "var(--paper)", background: "var(--accent)" },
  ".cm-lintRange-error": {
    backgroundImage: "none",
    textDecoration: "underline wavy var(--fault)",
    textUnderlineOffset: "3px",
  },
  ".cm-lint-marker-error": {
    content: "normal",
    width: "0.6em",
    height: "0.6em",
    margin: "0.3em",
    borderRadius: "50%",
    background: "var(--fault)",
  },
});

/** A message names its line as "Line 4: ". One that names none is about the whole file, and stands at its start. */
function diagnosticOf(message: string, text: Text): Diagnostic {
  const line = text.line(Math.min(Number(/\bline (\d+)/i.exec(message)?.[1]) || 1, text.lines));
  const from = line.from + line.text.length - line.text.trimStart().length;
  return { from, to: line.to, severity: "error", message: message.replace(/^Line \d+: /, "") };
}

/** Where a browser replaces a selection by itself, it adds inline styles, which the content security policy refuses. */
const TYPING_OVER = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || !data || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
});

export function openEditor(box: HTMLElement, label: string, text: string, onInput: (text: string) => void): Editor {
  // In a shadow root, CodeMirror adopts its styles. In the page it would add a style element, which the policy forbids.
  const root = box.attachShadow({ mode: "open" });
  const view = new EditorView({
    parent: root,
    root,
    doc: text,
    extensions: [
      lineNumbers(),
      lintGutter(),
      highlightActiveLine(),
      highlightActiveLineGutter(),
      history(),
      bracketMatching(),
      yaml(),
      syntaxHighlighting(COLOURS),
      autocompletion({ override: [completeFromSchema], icons: false }),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      THEME,
      TYPING_OVER,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onInput(state.doc.toString())),
    ],
  });
  return {
    setText(insert) {
      if (insert !== view.state.doc.toString())
        view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert } });
    },
    mark(problems) {
      const { doc } = view.state;
      const messages =
        problems === "unchecked" ? schemaProblems(doc.toString()) : problems.map(({ message }) => message);
      view.dispatch(
        setDiagnostics(
          view.state,
          messages.map((message) => diagnosticOf(message, doc)),
        ),
      );
    },
    close: () => view.destroy(),
  };
}
