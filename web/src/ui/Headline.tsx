import type { JSX } from "preact";

interface Props {
  /** By their labels. */
  figures: Record<string, string>;
  class: string;
}

/** A row of figures, each with its label. */
export function Headline({ figures, class: style }: Props): JSX.Element {
  return (
    <dl class={style}>
      {Object.entries(figures).map(([label, figure]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{figure}</dd>
        </div>
      ))}
    </dl>
  );
}
