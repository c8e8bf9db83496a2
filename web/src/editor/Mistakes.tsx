import type { JSX } from "preact";
import type { Mark } from "./marks";
import type { Review } from "./useReview";

interface Props {
  review: Review;
  onPick: (mark: Mark) => void;
}

function verdict({ text, marks, failure }: Review): string {
  if (text === undefined) return "Checking…";
  if (failure !== undefined) return `Not checked. ${failure}`;
  if (marks.length === 0) return "No mistakes";
  return marks.length === 1 ? "1 mistake" : `${marks.length} mistakes`;
}

export function Mistakes({ review, onPick }: Props): JSX.Element {
  const { marks } = review;
  return (
    <div class={marks.length > 0 ? "card mistakes some" : "card mistakes"}>
      <p role="status">{verdict(review)}</p>
      {marks.length > 0 && (
        <ul aria-label="Mistakes">
          {marks.map((mark, index) => (
            <li key={index}>
              <button type="button" onClick={() => onPick(mark)}>
                Line {mark.line}
              </button>
              <span>
                {mark.path.length > 0 && <code>{mark.path.join(".")}: </code>}
                {mark.message}
              </span>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
