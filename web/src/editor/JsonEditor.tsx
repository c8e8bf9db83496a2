import {
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  insertBracket,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { json } from "@codemirror/lang-json";
import {
  bracketMatching,
  HighlightStyle,
  indentOnInput,
  syntaxHighlighting,
} from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import type { ChangeSpec } from "@codemirror/state";
import { EditorView, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { styleNonce } from "../app/nonce";
import { complete } from "./complete";
import type { Language } from "./language";
import type { Mark } from "./marks";

interface Props {
  text: string;
  language: Language;
  /** Left out while they are being looked for; the old ones then move along with the text. */
  found?: { marks: Mark[]; warnings: Mark[] };
  view: RefObject<EditorView>;
  onChange: (text: string) => void;
}

const COLOURS = HighlightStyle.define([
  { tag: tags.string, color: "var(--good)" },
  { tag: [tags.number, tags.bool, tags.null], color: "var(--accent)" },
  { tag: [tags.punctuation, tags.bracket], color: "var(--muted)" },
]);

/** Ctrl+Enter belongs to the view, which runs the job. Tab is left to move the focus. */
const KEYS = [...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...lintKeymap].filter(
  ({ key }) => key !== "Mod-Enter",
);

/** Only what differs is replaced, which keeps the cursor, the scroll and the marks in place. */
function difference(old: string, text: string): ChangeSpec {
  const most = Math.min(old.length, text.length);
  let head = 0;
  let tail = 0;
  while (head < most && old[head] === text[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { from: head, to: old.length - tail, insert: text.slice(head, text.length - tail) };
}

/**
 * Typing over a selection makes Chromium carry its colours along in a style attribute, which the
 * page's policy forbids. So that edit is made here, before the browser gets to it.
 */
function typeOver(event: InputEvent, view: EditorView): boolean {
  const { state } = view;
  if (event.inputType !== "insertText" || !event.data || state.selection.main.empty) return false;
  view.dispatch(
    insertBracket(state, event.data) ??
      state.update(state.replaceSelection(event.data), {
        userEvent: "input.type",
        scrollIntoView: true,
      }),
  );
  return true;
}

export function goTo(view: EditorView, { from, to }: Mark): void {
  const end = view.state.doc.length;
  view.dispatch({
    selection: { anchor: Math.min(from, end), head: Math.min(to, end) },
    scrollIntoView: true,
  });
  view.focus();
}

export function JsonEditor({ text, language, found, view, onChange }: Props): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const report = useRef(onChange);
  report.current = onChange;

  useLayoutEffect(() => {
    const editor = new EditorView({
      doc: text,
      parent: host.current ?? undefined,
      extensions: [
        EditorView.cspNonce.of(styleNonce),
        EditorView.contentAttributes.of({ "aria-label": "Job as JSON", tabindex: "0" }),
        EditorView.lineWrapping,
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged) report.current(state.doc.toString());
        }),
        EditorView.domEventHandlers({ beforeinput: typeOver }),
        lintGutter(),
        lineNumbers(),
        history(),
        json(),
        indentOnInput(),
        bracketMatching(),
        closeBrackets(),
        autocompletion({ override: [(context) => complete(language, context)], icons: false }),
        syntaxHighlighting(COLOURS),
        keymap.of(KEYS),
      ],
    });
    view.current = editor;
    return () => editor.destroy();
  }, []);

  useLayoutEffect(() => {
    const old = view.current?.state.doc.toString() ?? text;
    if (old !== text) view.current?.dispatch({ changes: difference(old, text) });
  }, [text]);

  useLayoutEffect(() => {
    if (!found || !view.current) return;
    const diagnostics = [
      ...found.marks.map((mark): Diagnostic => ({ ...mark, severity: "error" })),
      ...found.warnings.map((mark): Diagnostic => ({ ...mark, severity: "warning" })),
    ];
    view.current.dispatch(setDiagnostics(view.current.state, diagnostics));
  }, [found]);

  return <div class="json-editor" ref={host} />;
}
