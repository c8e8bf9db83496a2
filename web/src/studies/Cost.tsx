import type { JSX } from "preact";
import type { StudyValidation } from "../api/types";
import { formatBytes, formatCount } from "../ui/format";
import { Headline } from "../ui/Headline";
import { countJobs } from "./status";

interface Props {
  /** How many values each varied setting has. */
  lengths: number[];
  estimate: StudyValidation["estimate"] | undefined;
}

export function Cost({ lengths, estimate }: Props): JSX.Element {
  return (
    <section class="card stack" aria-label="Size">
      <div class="row">
        <h2>{countJobs(lengths.reduce((product, length) => product * length, 1))}</h2>
        {lengths.length > 1 && <span class="muted">{lengths.join(" × ")} values</span>}
      </div>
      {estimate && (
        <Headline
          class="cost"
          figures={{
            "Steps in all": formatCount(estimate.steps),
            "Output in all": formatBytes(estimate.output_bytes),
            "Most points": formatCount(estimate.points),
            "Most memory": formatBytes(estimate.memory_bytes),
          }}
        />
      )}
    </section>
  );
}
