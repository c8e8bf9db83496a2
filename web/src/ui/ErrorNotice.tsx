import type { JSX } from "preact";

/** Announces what went wrong, if anything did. */
export function ErrorNotice({ text }: { text: string | false | undefined }): JSX.Element | null {
  if (!text) return null;
  return (
    <p class="notice error" role="alert">
      {text}
    </p>
  );
}
