// What there is to see, kept up to date by asking vtex whether anything has changed.

/** @import {Group, Id, Job, Overview, Place} from "./types.js" */
import { get, messageOf } from "./api.js";

/** In milliseconds. */
const PULSE = 300;
/** @type {Place} */
const UNKNOWN = { folder: null, looked_in: [], variable: null };

/** @type {Overview} */
export let overview = {
  revision: -1,
  is_reading_names: true,
  setup: {
    game: UNKNOWN,
    mods: UNKNOWN,
    needs_game: false,
    problem: null,
    languages: [],
    language: null,
  },
  warnings: [],
  fault_count: 0,
  groups: [],
  work_folder: "",
  mods: [],
};

/** @type {Job[]} */
let jobs = [];
let wake = () => {};

/**
 * @param {Id | null} id
 * @returns {Group | undefined}
 */
export function groupOf(id) {
  return overview.groups.find((group) => group.id === id);
}

/** The subjects of the jobs that are running. */
export function busySubjects() {
  return jobs.filter((job) => !job.outcome).map((job) => job.subject);
}

export function askNow() {
  wake();
}

/**
 * Never returns.
 * @param {object} listeners
 * @param {() => void} listeners.onChange
 * @param {(jobs: Job[]) => void} listeners.onJobs
 * @param {(message: string | null) => void} listeners.onTrouble Null when there is none.
 */
export async function follow({ onChange, onJobs, onTrouble }) {
  for (;;) {
    try {
      /** @type {{revision: number, jobs: Job[]}} */
      const pulse = await get("pulse");
      const wasBusy = JSON.stringify(busySubjects());
      jobs = pulse.jobs;
      onJobs(jobs);
      if (pulse.revision !== overview.revision || wasBusy !== JSON.stringify(busySubjects())) {
        overview = await get("overview");
        onChange();
      }
      onTrouble(null);
    } catch (failure) {
      onTrouble(messageOf(failure));
    }
    await new Promise((resume) => {
      wake = () => resume(null);
      setTimeout(resume, PULSE);
    });
  }
}
