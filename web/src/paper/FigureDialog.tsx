/** Makes a plot into a figure or an animation, at a chosen size and with the user's own words. */
import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { messageOf } from "../api/client";
import { save } from "../plots/export";
import type { Frames, Scene } from "../plots/scene";
import { Dialog } from "../ui/Dialog";
import { ErrorNotice } from "../ui/ErrorNotice";
import { parseNumber } from "../ui/format";
import { useAction } from "../ui/useAction";
import { animate } from "./animation";
import { PRINT_DPI, svgUrl, toPng } from "./bitmap";
import { wordsOf, type Size, type Words } from "./style";
import { drawSvg } from "./svg";
import "./paper.css";

type TypedSize = Record<keyof Size, string>;

const SIZES = {
  "One column": { width: "85", height: "65", type: "8" },
  "Two columns": { width: "170", height: "100", type: "9" },
  Slide: { width: "240", height: "135", type: "14" },
} satisfies Record<string, TypedSize>;

const MEASURES = [
  { key: "width", label: "Width in mm", least: 20, most: 400 },
  { key: "height", label: "Height in mm", least: 20, most: 400 },
  { key: "type", label: "Type in pt", least: 4, most: 40 },
] as const;

const PREVIEW_DPI = 96;

/** The figures of one paper have one size, so the next dialog starts from the last one's. */
let lastSize: TypedSize = SIZES["Two columns"];

function readSize(typed: TypedSize): Size {
  const size = { width: 0, height: 0, type: 0 };
  for (const { key, label, least, most } of MEASURES) {
    size[key] = parseNumber(typed[key]) ?? NaN;
    if (!(size[key] >= least && size[key] <= most)) {
      throw new Error(`${label} must be a number from ${least} to ${most}.`);
    }
  }
  return size;
}

function Entry(props: { label: string; value: string; set: (text: string) => void }): JSX.Element {
  return (
    <label class="field">
      <span>{props.label}</span>
      <input value={props.value} onInput={(event) => props.set(event.currentTarget.value)} />
    </label>
  );
}

function WordFields(props: {
  words: Words;
  isMap: boolean;
  set: (words: Words) => void;
}): JSX.Element {
  const { words, isMap, set } = props;
  return (
    <>
      <Entry label="Title" value={words.title} set={(title) => set({ ...words, title })} />
      <Entry
        label="Horizontal axis"
        value={words.xName}
        set={(xName) => set({ ...words, xName })}
      />
      <Entry label="Vertical axis" value={words.yName} set={(yName) => set({ ...words, yName })} />
      {words.keys.map((key, i) => (
        <Entry
          key={i}
          label={isMap ? "Colour bar" : `Legend ${i + 1}`}
          value={key}
          set={(text) =>
            set({ ...words, keys: words.keys.map((old, j) => (i === j ? text : old)) })
          }
        />
      ))}
      <p class="muted">
        <code>{"p_{11}"}</code> has a subscript, and <code>{"m^{-3}"}</code> a superscript.
      </p>
    </>
  );
}

interface Props {
  scene: Scene;
  title: string;
  /** The words of the files' names. */
  fileName: string;
  frames: Frames | undefined;
  onClose: () => void;
}

export function FigureDialog(props: Props): JSX.Element {
  // A running job's plot moves on, but the figure stays the one that was asked for.
  const [{ scene, title, fileName, frames }] = useState(props);
  const [words, setWords] = useState(() => wordsOf(scene, title));
  const [typed, setTyped] = useState(lastSize);
  const [progress, setProgress] = useState<number>();
  const { busy, error, run } = useAction();
  const closing = useMemo(() => new AbortController(), []);
  useEffect(() => () => closing.abort(), []);
  const { size, preview, mistake } = useMemo(() => {
    try {
      const size = readSize(typed);
      const preview = svgUrl(drawSvg(scene, words, size, PREVIEW_DPI));
      lastSize = typed;
      return { size, preview };
    } catch (error) {
      return { mistake: messageOf(error) };
    }
  }, [typed, words]);

  const saver = (suffix: string, make: (size: Size) => Promise<Blob>): JSX.Element => (
    <button
      type="button"
      class="primary"
      aria-disabled={busy || !size}
      onClick={() => size && !busy && run(async () => save(await make(size), fileName, suffix))}
    >
      Save {suffix === "gif" ? "animation" : suffix.toUpperCase()}
    </button>
  );
  const svg = (size: Size): string => drawSvg(scene, words, size, PRINT_DPI);
  const gif = (all: Frames, size: Size): Promise<Blob> =>
    animate(all, { scene, words, size, signal: closing.signal, onProgress: setProgress }).finally(
      () => setProgress(undefined),
    );
  return (
    <Dialog title="Figure" onClose={props.onClose}>
      <div class="paper">
        <div class="paper-form">
          <div class="row" role="group" aria-label="Common sizes">
            {Object.entries(SIZES).map(([name, each]) => (
              <button
                key={name}
                type="button"
                aria-pressed={each === typed}
                onClick={() => setTyped(each)}
              >
                {name}
              </button>
            ))}
          </div>
          <div class="paper-size">
            {MEASURES.map(({ key, label }) => (
              <Entry
                key={key}
                label={label}
                value={typed[key]}
                set={(text) => setTyped({ ...typed, [key]: text })}
              />
            ))}
          </div>
          <WordFields words={words} isMap={scene.kind === "map"} set={setWords} />
        </div>
        <div class="stack">
          {preview && <img src={preview} alt="The figure as it will be saved" />}
          <ErrorNotice text={mistake ?? error} />
          <div class="row">
            {saver("svg", async (size) => new Blob([svg(size)], { type: "image/svg+xml" }))}
            {saver("png", (size) => toPng(svg(size), size))}
            {frames && frames.count > 1 && saver("gif", (size) => gif(frames, size))}
            {progress !== undefined && <progress aria-label="Animation" value={progress} />}
          </div>
        </div>
      </div>
    </Dialog>
  );
}
