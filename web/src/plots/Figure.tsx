/** The frame around every plot: its caption, its readout and its buttons. */
import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Interval } from "./scale";
import { digitsFor, formatNumber } from "./ticks";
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
      <div class="plot-readout" aria-live={hasFocus ? "polite" : "off"}>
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
