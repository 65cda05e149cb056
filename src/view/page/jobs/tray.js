// The jobs, under every screen. vtex keeps them, so they outlast a reload.

/** @import {Job, Outcome} from "../types.js" */
import { post } from "../api.js";
import { askNow } from "../overview.js";
import { showFailure } from "../parts/dialog.js";
import { button, el, fill, onlyOnChange } from "../parts/dom.js";
import { faultNotes } from "../parts/faults.js";
import { note, told } from "../parts/states.js";
import { foldersOf, splitPath } from "../parts/words.js";
import { link } from "../route.js";

/**
 * Starts a job, and says why if vtex refuses.
 * @param {string} what
 * @param {object} body
 */
export function startJob(what, body) {
  return post(what, body).then(askNow, showFailure);
}

export function createTray() {
  const element = el("section", { className: "tray", ariaLabel: "Jobs", hidden: true });
  /** @type {Map<number, ReturnType<typeof jobView>>} */
  const views = new Map();

  /** @param {Job[]} jobs */
  function show(jobs) {
    for (const [number, view] of views) {
      if (jobs.some((job) => job.number === number)) continue;
      view.element.remove();
      views.delete(number);
    }
    for (const job of jobs) {
      const view = views.get(job.number) ?? jobView(job);
      if (!views.has(job.number)) {
        element.prepend(view.element);
        element.scrollTop = 0;
      }
      views.set(job.number, view);
      view.update(job);
    }
    element.hidden = jobs.length === 0;
  }

  return { element, show };
}

/** @param {Job} first */
function jobView({ number, title }) {
  const task = el("span", { className: "quiet" });
  const bar = el("progress", { ariaLabel: "Progress" });
  const stop = button("Stop", () => startJob("cancel", { job: number }), "small");
  const close = button("Close", () => startJob("dismiss", { job: number }), "small");
  const notes = el("div", {});
  const row = el(
    "div",
    { className: "row" },
    el("strong", { className: "grow" }, title),
    task,
    bar,
    stop,
    close,
  );
  const showNotes = onlyOnChange((/** @type {Pick<Job, "outcome" | "warnings">} */ job) => {
    const warnings = job.warnings.map((warning) => note("warning", told(warning)));
    fill(notes, ...(job.outcome ? outcomeNotes(job.outcome, warnings) : warnings));
  });

  /** @param {Job} job */
  function update({ task: doing, steps, steps_done, warnings, outcome }) {
    for (const part of [task, bar, stop]) part.hidden = outcome !== null;
    close.hidden = outcome === null;
    task.textContent = doing;
    if (steps > 0) bar.value = steps_done / steps;
    showNotes({ outcome, warnings });
  }

  return { element: el("div", { className: "job", role: "status" }, row, notes), update };
}

/**
 * @param {Outcome} outcome
 * @param {HTMLElement[]} warnings
 */
function outcomeNotes({ summary, files, errors, faults, was_cancelled }, warnings) {
  const isSound = faults.every((fault) => fault.severity !== "error");
  const sentences = summary.map((message) => el("div", {}, told(message)));
  return [
    was_cancelled && note("warning", "You stopped it before it was done."),
    ...errors.map((error) => note("error", told(error))),
    sentences.length > 0 && (isSound ? note("success", ...sentences) : el("p", {}, ...sentences)),
    ...warnings,
    ...(files.length > 0 ? filesToPaint(files) : []),
    ...faultNotes(faults),
  ];
}

/** @param {string[]} files */
function filesToPaint(files) {
  const folders = el("span", { className: "path" }, foldersOf(files).join(" and "));
  const names = files.map((file) => el("li", { className: "path" }, splitPath(file).name));
  const next = el("a", { href: link("mods") }, "Go to my mods");
  return [
    el("p", {}, "Paint these files, which are in ", folders, ". ", next),
    el("ul", {}, ...names),
  ];
}
