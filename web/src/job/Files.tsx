import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { requestJson } from "../api/client";
import type { Job, JobFile } from "../api/types";
import { useRefresh } from "../app/useRefresh";
import { formatBytes } from "../ui/format";

const PAUSE_MS = 2000;
const FIRST_FILES = 200;

const isFrame = (file: JobFile): boolean => file.name.startsWith("frame-");

/** The few files about the whole run come before the frames, which may be thousands. */
function inOrder(files: JobFile[]): JobFile[] {
  return [...files.filter((file) => !isFrame(file)), ...files.filter(isFrame)];
}

export function Files({ job }: { job: Job }): JSX.Element {
  const path = `v1/jobs/${job.id}`;
  const [showsAll, setShowsAll] = useState(false);
  const { value, error, refresh } = useRefresh(
    (signal) => requestJson<{ files: JobFile[] }>(`${path}/files`, { signal }),
    [job.state],
    PAUSE_MS,
  );
  useEffect(refresh, [job.progress.steps, job.attempt]);
  const files = useMemo(() => inOrder(value?.files ?? []), [value]);
  const shown = showsAll ? files : files.slice(0, FIRST_FILES);
  const size = files.reduce((sum, file) => sum + file.size, 0);
  return (
    <section class="card job-panel" aria-label="Files">
      <div class="row">
        <h2>Files</h2>
        {files.length > 0 && (
          <>
            <span class="muted">{formatBytes(size)}</span>
            <a class="push" href={`${path}/archive.zip`} download={`job-${job.id}.zip`}>
              Download all as zip
            </a>
            {files.some(isFrame) && (
              <a href={`${path}/frames.nc`} download={`job-${job.id}-frames.nc`}>
                All frames as one netCDF file
              </a>
            )}
          </>
        )}
      </div>
      {files.length === 0 ? (
        <p class="muted">{error ?? (value && "There are none yet.")}</p>
      ) : (
        <ul class="job-files">
          {shown.map(({ name, size }) => (
            <li key={name}>
              <a href={`${path}/files/${name}`} download={`job-${job.id}-${name}`}>
                {name}
              </a>
              <span class="muted number">{formatBytes(size)}</span>
            </li>
          ))}
          {shown.length < files.length && (
            <li>
              <button onClick={() => setShowsAll(true)}>Show all {files.length} files</button>
            </li>
          )}
        </ul>
      )}
    </section>
  );
}
