import type { ComponentChildren, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import { clamp } from "./scale";
import { formatNumber } from "./ticks";

interface Props {
  times: number[];
  index: number;
  /** Whether no frame is chosen, so that the newest is shown. */
  isFollowing: boolean;
  /** Whether that frame is on show. Playing waits for it, and so skips none. */
  isShown: boolean;
  /** Whether more frames are to come. */
  isLive: boolean;
  /** Undefined stands for the newest frame, whichever that is. */
  onChange: (index: number | undefined) => void;
  /** What can be done with the frame. */
  children?: ComponentChildren;
}

/** A film lasts about this long, unless that would make its frames too slow or too quick. */
const FILM_MS = 4000;

export function FrameSlider(props: Props): JSX.Element {
  const { times, index, isFollowing, isShown, isLive, onChange } = props;
  const [isPlaying, setPlaying] = useState(false);
  const last = times.length - 1;
  const go = (to: number): void => onChange(to >= last ? undefined : to);
  useEffect(() => {
    if (isPlaying && index >= last) setPlaying(false);
    if (!isPlaying || !isShown || index >= last) return undefined;
    const timer = setTimeout(() => go(index + 1), clamp(FILM_MS / times.length, 100, 300));
    return () => clearTimeout(timer);
  }, [isPlaying, isShown, index, index >= last, index + 1 >= last]);
  const time = `t = ${formatNumber(times[index] ?? NaN)}`;
  return (
    <div class="plot-slider">
      <button
        type="button"
        disabled={last < 1}
        onClick={() => {
          if (!isPlaying && index >= last) go(0);
          setPlaying(!isPlaying);
        }}
      >
        <svg viewBox="0 0 10 10" aria-hidden="true">
          <path d={isPlaying ? "M1 0h3v10H1zM6 0h3v10H6z" : "M1 0l9 5-9 5z"} />
        </svg>
        {isPlaying ? "Pause" : "Play"}
      </button>
      <input
        type="range"
        aria-label="Frame"
        aria-valuetext={`Frame ${index}, ${time}`}
        min={0}
        max={last}
        value={index}
        onInput={(event) => {
          setPlaying(false);
          go(event.currentTarget.valueAsNumber);
        }}
      />
      <span class="plot-count">
        {index} / {last}
      </span>
      {isLive && (
        <button
          type="button"
          aria-pressed={isFollowing}
          title="Show each new frame as it comes"
          onClick={() => onChange(isFollowing ? index : undefined)}
        >
          Follow
        </button>
      )}
      {props.children}
    </div>
  );
}
