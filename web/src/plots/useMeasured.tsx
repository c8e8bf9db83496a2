/** Measured data from a file, to lay over a line plot. The file stays in the browser. */
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { messageOf } from "../api/client";
import { ErrorNotice } from "../ui/ErrorNotice";
import { FileButton } from "../ui/FileButton";
import { readTable } from "../ui/files";
import { readColumns, type Column } from "./columns";
import type { Curve } from "./scene";

const ROLES = { x: "Places", y: "Values", errors: "Errors" } as const;

/** Each role has the index of its column, or -1. */
interface Data extends Record<keyof typeof ROLES, number> {
  name: string;
  columns: Column[];
}

function curveOf({ name, columns, ...chosen }: Data): Curve {
  const places = columns[chosen.x]?.values ?? new Float64Array();
  const order = [...places.keys()]
    .filter((i) => Number.isFinite(places[i]))
    .sort((a, b) => Number(places[a]) - Number(places[b]));
  const sorted = (column: number): Float64Array =>
    Float64Array.from(order, (i) => columns[column]?.values[i] ?? NaN);
  const errors = chosen.errors < 0 ? undefined : sorted(chosen.errors);
  return { label: name, x: sorted(chosen.x), y: sorted(chosen.y), errors, isMeasured: true };
}

/** Gives the data as none or one curve, and the controls that choose it. */
export function useMeasured(): [Curve[], JSX.Element] {
  const [data, setData] = useState<Data>();
  const [problem, setProblem] = useState<string>();
  async function open(file: File): Promise<void> {
    try {
      const columns = readColumns(await readTable(file));
      setData({ name: file.name, columns, x: 0, y: 1, errors: -1 });
      setProblem(undefined);
    } catch (error) {
      setProblem(`${file.name} cannot be read. ${messageOf(error)}`);
    }
  }
  const controls = (
    <>
      <div class="plot-controls" role="group" aria-label="Measured data">
        <FileButton label="Measured data…" onPick={open} />
        {data &&
          (["x", "y", "errors"] as const).map((role) => (
            <label key={role} class="plot-control">
              {ROLES[role]}
              <select
                aria-label={ROLES[role]}
                value={data[role]}
                onChange={(event) =>
                  setData({ ...data, [role]: Number(event.currentTarget.value) })
                }
              >
                {role === "errors" && <option value={-1}>none</option>}
                {data.columns.map(({ name }, i) => (
                  <option key={i} value={i}>
                    {name}
                  </option>
                ))}
              </select>
            </label>
          ))}
        {data && (
          <button type="button" class="quiet" onClick={() => setData(undefined)}>
            Remove
          </button>
        )}
      </div>
      <ErrorNotice text={problem} />
    </>
  );
  return [useMemo(() => (data ? [curveOf(data)] : []), [data]), controls];
}
