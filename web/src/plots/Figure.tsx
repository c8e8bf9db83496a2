/** The frame around every plot: its caption, its readout and its buttons. */
import type { ComponentChildren, JSX } from "preact";
import { useContext, useState } from "preact/hooks";
import { lazy } from "../ui/lazy";
import { csvText, FilePrefix, save, type Table } from "./export";
import type { Interval } from "./scale";
import type { Frames, Scene } from "./scene";
import { digitsFor, formatNumber } from "./ticks";
import "./plots.css";

const FigureDialog = lazy(async () => (await import("../paper/FigureDialog")).FigureDialog);

/** What line plots and maps both take. */
export interface Titled {
  /** Names the plot to a screen reader, and in exported files. */
  title: string;
  /** Stands above the plot in place of the title. */
  caption?: ComponentChildren;
  /** Given if the plot can be animated. */
  frames?: Frames;
}

interface Props extends Titled {
  scene: Scene;
  table: () => Table;
  readout: ComponentChildren;
  /** Given while the plot is zoomed. */
  onUnzoom: (() => void) | undefined;
  children: ComponentChildren;
}

export function Figure(props: Props): JSX.Element {
  const { title, caption = title, frames, scene, table, readout, onUnzoom, children } = props;
  const fileName = `${useContext(FilePrefix)} ${title}`;
  const [isExporting, setExporting] = useState(false);
  // Were it always announced, a screen reader would recite every new frame.
  const [hasFocus, setFocus] = useState(false);
  return (
    <figure class="plot" onFocusIn={() => setFocus(true)} onFocusOut={() => setFocus(false)}>
      <div class="plot-head">
        <div class="plot-caption">{caption}</div>
        <div class="plot-buttons">
          {onUnzoom && (
            <button type="button" class="quiet" onClick={onUnzoom}>
              Reset zoom
            </button>
          )}
          <button
            type="button"
            class="quiet"
            title={frames ? "Save as SVG, as PNG or as an animation" : "Save as SVG or PNG"}
            onClick={() => setExporting(true)}
          >
            Figure…
          </button>
          <button
            type="button"
            class="quiet"
            aria-label="Export as CSV"
            title="Export as CSV"
            onClick={() =>
              save(new Blob([csvText(table())], { type: "text/csv" }), fileName, "csv")
            }
          >
            CSV
          </button>
        </div>
      </div>
      {children}
      <div class="plot-readout" aria-live={hasFocus ? "polite" : "off"}>
        {readout}
      </div>
      {isExporting && (
        <FigureDialog {...{ scene, title, fileName, frames }} onClose={() => setExporting(false)} />
      )}
    </figure>
  );
}

/** A name and its value in a readout. */
export function Reading({ name, value }: { name: string; value: string }): JSX.Element {
  return (
    <span class="plot-reading">
      {name} = <b>{value}</b>
    </span>
  );
}

/** What a readout shows while no point is chosen. */
export function Extremes({ values }: { values: Interval | undefined }): JSX.Element {
  const [least, greatest] = values ?? [NaN, NaN];
  return (
    <>
      <Reading name="min" value={formatNumber(least, digitsFor(values))} />
      <Reading name="max" value={formatNumber(greatest, digitsFor(values))} />
    </>
  );
}
