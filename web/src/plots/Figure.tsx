/** The frame around every plot: its caption, its readout and its buttons. */
import type { ComponentChildren, JSX } from "preact";
import "./plots.css";

interface Props {
  caption: ComponentChildren;
  readout: ComponentChildren;
  /** Given while the plot is zoomed. */
  onUnzoom: (() => void) | undefined;
  onPng: () => void;
  onCsv: () => void;
  children: ComponentChildren;
}

export function Figure({ caption, readout, onUnzoom, onPng, onCsv, children }: Props): JSX.Element {
  return (
    <figure class="plot">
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
            aria-label="Export as PNG"
            title="Export as PNG"
            onClick={onPng}
          >
            PNG
          </button>
          <button
            type="button"
            class="quiet"
            aria-label="Export as CSV"
            title="Export as CSV"
            onClick={onCsv}
          >
            CSV
          </button>
        </div>
      </div>
      {children}
      <div class="plot-readout" role="status">
        {readout}
      </div>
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
