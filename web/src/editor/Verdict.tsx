import type { ComponentChildren, JSX } from "preact";

interface Props {
  isChecked: boolean;
  /** Why it could not be checked. */
  failure: string | undefined;
  mistakes: ComponentChildren[];
  warnings: ComponentChildren[];
}

function counted(count: number, noun: string): string {
  return count === 1 ? `1 ${noun}` : `${count || "No"} ${noun}s`;
}

function words({ isChecked, failure, mistakes, warnings }: Props): string {
  if (!isChecked) return "Checking…";
  if (failure !== undefined) return `Not checked. ${failure}`;
  const verdict = counted(mistakes.length, "mistake");
  return warnings.length > 0 ? `${verdict}, ${counted(warnings.length, "warning")}` : verdict;
}

/** What the service found in a job or a study. It gives warnings only where it has no mistakes. */
export function Verdict(props: Props): JSX.Element {
  const isWrong = props.mistakes.length > 0;
  const items = isWrong ? props.mistakes : props.warnings;
  return (
    <div class={`card mistakes ${isWrong ? "some" : items.length > 0 ? "warned" : ""}`}>
      <p role="status">{words(props)}</p>
      {items.length > 0 && (
        <ul aria-label={isWrong ? "Mistakes" : "Warnings"}>
          {items.map((item, index) => (
            <li key={index}>{item}</li>
          ))}
        </ul>
      )}
    </div>
  );
}
