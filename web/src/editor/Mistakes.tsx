import type { JSX } from "preact";
import type { Mark } from "./marks";
import type { Review } from "./useReview";
import { Verdict } from "./Verdict";

interface Props {
  review: Review;
  onPick: (mark: Mark) => void;
}

/** A job's mistakes and warnings, each with a way to its line. */
export function Mistakes({ review, onPick }: Props): JSX.Element {
  const item = (mark: Mark): JSX.Element => (
    <>
      <button type="button" onClick={() => onPick(mark)}>
        Line {mark.line}
      </button>
      <span>
        {mark.path.length > 0 && <code>{mark.path.join(".")}: </code>}
        {mark.message}
      </span>
    </>
  );
  return (
    <Verdict
      isChecked={review.text !== undefined}
      failure={review.failure}
      mistakes={review.marks.map(item)}
      warnings={review.warnings.map(item)}
    />
  );
}
