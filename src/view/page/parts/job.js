// Shows long work as it goes on, and then how it went.

/** @import {Fault, JobStatus, Outcome} from "../types.js" */
import { get, messageOf, post } from "../api.js";
import { button, el, fill } from "./dom.js";
import { note } from "./states.js";
import { foldersOf, splitPath } from "./words.js";

/** In milliseconds. */
const PULSE = 120;
/** Further faults of one kind are folded away, so that the remedy stays in sight. */
const MAX_PLACES = 3;

/**
 * Starts a job. `done` gives its outcome, or null if it could not be started or followed.
 * @param {"add" | "pack" | "verify"} what
 * @param {object} body
 * @param {AbortSignal} [signal] Stops the job.
 * @returns {{element: HTMLElement, done: Promise<Outcome | null>}}
 */
export function startJob(what, body, signal) {
  const element = el("div", { className: "job", role: "status" });
  const done = run(what, body, element, signal).catch((failure) => {
    fill(element, note("error", messageOf(failure)));
    return null;
  });
  return { element, done };
}

/**
 * @param {string} what
 * @param {object} body
 * @param {HTMLElement} element
 * @param {AbortSignal | undefined} signal
 * @returns {Promise<Outcome>}
 */
async function run(what, body, element, signal) {
  const task = el("span", {}, "Starting…");
  const bar = el("progress", { ariaLabel: "Progress" });
  const row = el("div", { className: "row" }, task, bar);
  const warnings = el("div", {});
  fill(element, row, warnings);

  /** @type {number} */
  const job = await post(what, body);
  // If this fails, so does the next look at the job.
  const stop = () => post("cancel", { job }).catch(() => {});
  row.append(button("Stop", stop));
  for (;;) {
    if (signal?.aborted) await stop();
    /** @type {JobStatus} */
    const status = await get("job", { job });
    fill(warnings, ...status.warnings.map((warning) => note("warning", warning)));
    if (status.outcome) {
      fill(element, ...outcomeNotes(status.outcome), warnings);
      return status.outcome;
    }
    if (status.steps > 0) {
      task.textContent = status.task;
      bar.value = status.steps_done / status.steps;
    }
    await new Promise((resume) => setTimeout(resume, PULSE));
  }
}

/** @param {Outcome} outcome */
function outcomeNotes({ summary, files, errors, faults, was_cancelled }) {
  const isSound = faults.every((fault) => fault.severity !== "error");
  const names = files.map((file) => el("li", { className: "path" }, splitPath(file).name));
  const folders = el("span", { className: "path" }, foldersOf(files).join(" and "));
  return [
    was_cancelled && note("warning", "You stopped it before it was done."),
    ...summary.map((sentence) => (isSound ? note("success", sentence) : el("p", {}, sentence))),
    ...errors.map((error) => note("error", error)),
    files.length > 0 && el("p", {}, "Paint these files, which are in ", folders),
    files.length > 0 && el("ul", {}, ...names),
    ...faultNotes(faults),
  ];
}

/**
 * One for each kind of fault, errors first, with its remedy once.
 * @param {Fault[]} faults
 */
function faultNotes(faults) {
  const errors = faults.filter((fault) => fault.severity === "error");
  const codes = new Set([...errors, ...faults].map((fault) => fault.code));
  return [...codes].map((code) => {
    const ofOneKind = faults.filter((fault) => fault.code === code);
    const { severity, meaning, remedy } = ofOneKind[0];
    const places = ofOneKind.map(({ path, message }) =>
      el("li", {}, message, el("div", { className: "path quiet" }, path)),
    );
    const rest = places.splice(MAX_PLACES);
    const more = el("summary", {}, `${rest.length} more`);
    return note(
      severity,
      el("strong", {}, meaning),
      el("ul", {}, ...places),
      rest.length > 0 && el("details", {}, more, el("ul", {}, ...rest)),
      el("p", {}, el("strong", {}, "What to do: "), remedy),
    );
  });
}
