import { useState } from "preact/hooks";

/** A plot keeps its own zoom unless it is given `onZoom`. No zoom means the whole domain. */
export interface Zoomable<Zoom> {
  zoom?: Zoom | undefined;
  onZoom?: ((zoom: Zoom | undefined) => void) | undefined;
}

/** Gives the zoom, its setter and, while there is a zoom, a function that ends it. */
export function useZoom<Zoom>({
  zoom,
  onZoom,
}: Zoomable<Zoom>): [Zoom | undefined, (zoom: Zoom | undefined) => void, (() => void) | undefined] {
  const own = useState<Zoom | undefined>(undefined);
  const [current, set] = onZoom ? [zoom, onZoom] : own;
  return [current, set, current === undefined ? undefined : () => set(undefined)];
}
