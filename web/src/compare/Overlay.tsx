/** Several jobs at one time: the controls, and the lines or the maps. */
import type { JSX } from "preact";
import { hasEnded } from "../api/types";
import { setQuery, useRoute } from "../app/router";
import { readCut, readRange, readSubject } from "../plots/choices";
import {
  CutControls,
  MapControls,
  middleCut,
  RangeControls,
  SectionControls,
  Switch,
} from "../plots/controls";
import { LINE_MARGIN } from "../plots/curves";
import { FieldChoice } from "../plots/FieldChoice";
import { FrameSlider } from "../plots/FrameSlider";
import { nearestIndex } from "../plots/scale";
import { readSection, sectionOf } from "../plots/section";
import { useLatest } from "../plots/useLatest";
import { ErrorNotice } from "../ui/ErrorNotice";
import { parseNumber } from "../ui/format";
import { loadDifferences, loadLayers, nearestFrame, obstacle } from "./layers";
import { Lines } from "./Lines";
import { Maps } from "./Maps";
import { isSameTime, matchFields, matchTimes, type Member } from "./members";
import "./compare.css";

export function Overlay(props: { members: Member[] }): JSX.Element {
  const { query } = useRoute();
  const members = props.members.map((each) => ({ ...each, job: sectionOf(each.job, query) }));
  const space = props.members.map(({ job }) => job.evaluated.domain).find((domain) => domain.z);
  const section = space && readSection(query, space);
  const fields = matchFields(members);
  const plane = members.map(({ job }) => job.evaluated.domain).find((domain) => domain.y);
  const isMap = plane !== undefined && query.get("maps") === "1";
  const cut = plane && !isMap ? (readCut(query) ?? middleCut("y", plane)) : undefined;
  const subject = { ...readSubject(query, fields), cut, section };
  const obstacles = members.map((member) => obstacle(member, subject, isMap));
  const drawn = members.filter((_, i) => obstacles[i] === undefined);
  const times = matchTimes(drawn);
  const chosen = parseNumber(query.get("t"));
  const index = chosen === undefined ? times.length - 1 : nearestIndex(times, chosen);
  const at = { ...subject, time: times[index] ?? 0 };
  const subtracts = query.get("difference") === "1";

  const { value, error, isCurrent } = useLatest(
    async (signal) => {
      const [layers, differences] = await Promise.all([
        loadLayers(drawn, at, signal),
        loadDifferences(subtracts ? drawn : [], at, signal),
      ]);
      return { at, isMap, layers, differences };
    },
    [
      [at, isMap, subtracts],
      drawn.map((member) => [member.job.id, member.frames[nearestFrame(member, at.time)]]),
    ],
  );
  const layers = value?.layers ?? [];
  const notes = members.flatMap(({ job }, i) =>
    obstacles[i] ? [`Job ${job.id} ${obstacles[i]}.`] : [],
  );
  if (value && layers.some(({ slice }) => !isSameTime(slice.time, value.at.time))) {
    notes.push("The jobs have no frame at the same time, so each shows its nearest.");
  }

  return (
    <section class="card plots" aria-label="Comparison" aria-busy={!isCurrent}>
      <div class="plot-controls">
        <FieldChoice
          subject={subject}
          fields={fields}
          constraints={members[0]?.constraints ?? []}
        />
        <RangeControls
          range={readRange(query)}
          shown={layers.map(({ slice }) => slice.values)}
          margin={isMap ? 0 : LINE_MARGIN}
        />
        {members.length > 1 && <Switch label="Difference" name="difference" />}
        {plane && <Switch label="Maps" name="maps" />}
        {space && <SectionControls domain={space} />}
        {plane && !isMap && (
          <CutControls section={section} cut={cut} domain={plane} isOptional={false} />
        )}
        {isMap && <MapControls />}
      </div>
      <FrameSlider
        times={times}
        index={index}
        isFollowing={chosen === undefined}
        isShown={isCurrent}
        isLive={members.some(({ job }) => !hasEnded(job))}
        onChange={(to) =>
          setQuery({ t: to === undefined ? null : Number(times[to]?.toPrecision(12)) })
        }
      />
      <ErrorNotice text={error} />
      {notes.length > 0 && <p class="notice warning">{notes.join(" ")}</p>}
      <div class="plot-figures">
        {!value || layers.length === 0 ? (
          <p class="plot-empty">
            {isCurrent ? "There is nothing to plot." : "Loading the frames…"}
          </p>
        ) : value.isMap ? (
          <Maps {...value} />
        ) : (
          <Lines {...value} members={drawn} times={times} />
        )}
      </div>
    </section>
  );
}
