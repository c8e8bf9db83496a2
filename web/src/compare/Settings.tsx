import type { JSX } from "preact";
import type { JobWithSpec } from "../api/types";
import { href } from "../app/router";
import { UNKNOWN } from "../ui/format";
import { differingSettings } from "./labels";

/** Every setting in which the jobs differ. */
export function Settings({ jobs }: { jobs: JobWithSpec[] }): JSX.Element {
  const rows = differingSettings(jobs);
  return (
    <section class="card stack" aria-label="What differs">
      <h2>What differs</h2>
      {rows.length === 0 ? (
        <p class="muted">These jobs have the same settings.</p>
      ) : (
        <div class="compare-settings" role="group" aria-label="Settings that differ" tabIndex={0}>
          <table>
            <thead>
              <tr>
                <th scope="col">Setting</th>
                {jobs.map(({ id }) => (
                  <th key={id} scope="col">
                    <a href={href(`/jobs/${id}`)}>#{id}</a>
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {rows.map(({ path, values }) => (
                <tr key={path}>
                  <th scope="row">{path}</th>
                  {values.map((value, i) => (
                    <td key={i}>{value ?? UNKNOWN}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </section>
  );
}
