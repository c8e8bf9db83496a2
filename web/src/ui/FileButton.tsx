import type { JSX } from "preact";
import { useRef } from "preact/hooks";

/** A button that asks for a file. */
export function FileButton(props: { label: string; onPick: (file: File) => void }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  function pick({ currentTarget: picker }: JSX.TargetedEvent<HTMLInputElement>): void {
    const file = picker.files?.[0];
    if (file) props.onPick(file);
    // Otherwise picking the same file again would not count as a change.
    picker.value = "";
  }
  return (
    <>
      <button type="button" onClick={() => input.current?.click()}>
        {props.label}
      </button>
      <input type="file" hidden ref={input} onChange={pick} />
    </>
  );
}
