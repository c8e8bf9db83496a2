import { useState } from "preact/hooks";

/** A plot keeps its own zoom unless it is given `onZoom`. No zoom means the whole domain. */
export interface Zoomable<Zoom> {
  zoom?: Zoom | undefined;
  onZoom?: ((zoom: Zoom | undefined) => void) | undefined;
}

export function useZoom<Zoom>({
  zoom,
  onZoom,
}: Zoomable<Zoom>): [Zoom | undefined, (zoom: Zoom | undefined) => void] {
  const own = useState<Zoom | undefined>(undefined);
  return onZoom ? [zoom, onZoom] : own;
}
