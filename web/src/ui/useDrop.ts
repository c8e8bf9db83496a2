import { useLayoutEffect } from "preact/hooks";

/** Takes the files that are dropped anywhere on the page, ahead of whatever they are dropped on. */
export function useDrop(take: (file: File) => void): void {
  useLayoutEffect(() => {
    function handle(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.type === "drop") for (const file of event.dataTransfer.files) take(file);
    }
    const kinds = ["dragover", "drop"] as const;
    for (const kind of kinds) addEventListener(kind, handle, true);
    return () => kinds.forEach((kind) => removeEventListener(kind, handle, true));
  });
}
