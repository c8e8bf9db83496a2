import type { JSX } from "preact";

/** A row of figures, by their labels. */
export function Figures({ figures }: { figures: Record<string, string> }): JSX.Element {
  return (
    <dl class="cost">
      {Object.entries(figures).map(([label, figure]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{figure}</dd>
        </div>
      ))}
    </dl>
  );
}
