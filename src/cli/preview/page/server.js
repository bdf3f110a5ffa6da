// Talks to the preview server, and notices when it stops, comes back or has a new build.

import { showProblem } from "./elements.js";

const SILENT = "The preview server is not answering. Start arclabel preview again on the same port, and this page goes on.";
/** In milliseconds. */
const INTERVAL = 2000;

/**
 * @param {string} url
 * @returns {Promise<any>}
 */
export async function json(url) {
  const response = await fetch(url).catch((cause) => Promise.reject(new Error(SILENT, { cause })));
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/**
 * Returns a function for the map's errors, which shows one only if a silent server is not its cause.
 * @param {string} build The one that the page shows.
 * @param {() => Promise<void>} reload
 */
export function watch(build, reload) {
  let lastProblem = "";
  const check = async () => {
    const status = await json("/status.json").catch(() => ({ build: "", problem: SILENT }));
    const problem = status.problem ?? "";
    if (problem || lastProblem) showProblem(problem);
    const isNew = status.build !== "" && status.build !== build;
    [build, lastProblem] = [status.build, problem];
    if (isNew) {
      showProblem(problem);
      await reload().catch((error) => showProblem(error.message));
    }
  };
  const poll = () => setTimeout(() => check().finally(poll), INTERVAL);
  poll();
  return (/** @type {{error: {message: string}}} */ { error }) => {
    check().then(() => lastProblem || showProblem(error.message));
  };
}
