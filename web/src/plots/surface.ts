/** What a canvas has to be told of the page around it: its colours, its font and its width. */
import type { RefObject } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";

export interface Theme {
  readonly font: string;
  readonly text: string;
  readonly muted: string;
  readonly grid: string;
  readonly series: readonly string[];
}

export interface Surface {
  readonly width: number;
  readonly ratio: number;
  readonly theme: Theme;
}

const SERIES_COLOURS = 6;
const LEAST_HEADROOM = 240;

function readTheme(host: HTMLElement): Theme {
  const style = getComputedStyle(host);
  const token = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  return {
    font: `12px ${style.fontFamily}`,
    text: token("text"),
    muted: token("muted"),
    grid: token("grid"),
    series: Array.from({ length: SERIES_COLOURS }, (_, i) => token(`series-${i + 1}`)),
  };
}

/** Undefined until the host is laid out. The object changes only when its content does. */
export function useSurface(host: RefObject<HTMLElement>): Surface | undefined {
  const [surface, setSurface] = useState<Surface>();
  useLayoutEffect(() => {
    const element = host.current;
    if (!element) return undefined;
    const update = (): void => {
      const width = element.clientWidth;
      if (width === 0) return;
      const next = { width, ratio: devicePixelRatio, theme: readTheme(element) };
      setSurface((old) => (JSON.stringify(old) === JSON.stringify(next) ? old : next));
    };
    // Redrawing changes the host's height, which inside the observer's callback is an error.
    const resizes = new ResizeObserver(() => requestAnimationFrame(update));
    const switches = new MutationObserver(update);
    resizes.observe(element);
    switches.observe(document.documentElement, { attributeFilter: ["data-theme"] });
    update();
    return () => {
      resizes.disconnect();
      switches.disconnect();
    };
  }, [host]);
  return surface;
}

/**
 * The height in which a drawing is seen whole: down to the fold if it begins well above that, and
 * otherwise most of the window.
 */
export function useHeadroom(host: RefObject<HTMLElement>): number {
  const [room, setRoom] = useState(Infinity);
  useLayoutEffect(() => {
    const update = (): void => {
      const top = (host.current?.getBoundingClientRect().top ?? 0) + scrollY;
      const toFold = Math.floor(innerHeight - top);
      setRoom(toFold >= LEAST_HEADROOM ? toFold : Math.max(0.85 * innerHeight, LEAST_HEADROOM));
    };
    // The page's height changes whenever something appears above the host.
    const resizes = new ResizeObserver(() => requestAnimationFrame(update));
    resizes.observe(document.body);
    addEventListener("resize", update);
    update();
    return () => {
      resizes.disconnect();
      removeEventListener("resize", update);
    };
  }, [host]);
  return room;
}

export function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("This browser cannot draw on a canvas.");
  return context;
}
