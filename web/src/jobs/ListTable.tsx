/** The columns that the lists of jobs and of studies share. */
import type { ComponentChildren, JSX } from "preact";
import type { Job, Study } from "../api/types";
import { formatMoment } from "../ui/format";
import { StateLabel } from "./status";

interface Props<Item> {
  label: string;
  class?: string;
  items: Item[];
  idTitle: string;
  idOf: (item: Item) => number | undefined;
  outcomeTitle: string;
  /** Fills a first column, which is left out without it. */
  select?: (item: Item) => ComponentChildren;
  selectAll?: ComponentChildren;
  name: (item: Item) => ComponentChildren;
  outcome: (item: Item) => ComponentChildren;
}

export function ListTable<Item extends Job | Study>(props: Props<Item>): JSX.Element {
  const { items, select, name, outcome } = props;
  const hasOwners = items.some((item) => item.owner !== null);
  return (
    <div class={`card jobs-table ${props.class ?? ""}`}>
      <table aria-label={props.label}>
        <thead>
          <tr>
            {select && (
              <th scope="col" class="jobs-select">
                <span class="visually-hidden">Select</span>
                {props.selectAll}
              </th>
            )}
            <th scope="col" class="jobs-id">
              {props.idTitle}
            </th>
            <th scope="col">Name</th>
            <th scope="col" class="jobs-state">
              State
            </th>
            <th scope="col" class="jobs-outcome">
              {props.outcomeTitle}
            </th>
            {hasOwners && (
              <th scope="col" class="jobs-owner">
                Owner
              </th>
            )}
            <th scope="col" class="jobs-moment number">
              Submitted
            </th>
          </tr>
        </thead>
        <tbody>
          {items.map((item) => (
            <tr key={item.links.self}>
              {select && <td class="jobs-select">{select(item)}</td>}
              <td class="jobs-id muted">{props.idOf(item)}</td>
              <td class="jobs-name">
                <div class="row">{name(item)}</div>
              </td>
              <td class="jobs-state">
                <StateLabel job={item} />
              </td>
              <td class="jobs-outcome muted">{outcome(item)}</td>
              {hasOwners && <td class="jobs-owner muted">{item.owner}</td>}
              <td class="jobs-moment number muted">
                <time dateTime={item.created_at} title={item.created_at}>
                  {formatMoment(item.created_at)}
                </time>
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
