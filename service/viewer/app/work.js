// Long work, with its progress, its cancelling and its errors.
import { askForKey } from "./api-key.js";
import { byId } from "./page.js";
import { withRemedies } from "./remedies.js";
import { client } from "./service.js";

const QUIET_MILLISECONDS = 250; // quick work shows no progress, which would only flicker
const running = new Map(); // by lane: { text, started, controller }
let clock;

/** Run `task(signal)`, cancelling any other work in the same lane. A refused key is asked for anew. */
export async function work(lane, text, task) {
  cancel(lane);
  const job = { text, started: performance.now(), controller: new AbortController() };
  const { signal } = job.controller;
  running.set(lane, job);
  clock ??= setInterval(showProgress, 100);
  if (lane !== "analysis") showError({ message: "" });
  let failure;
  try {
    await task(signal);
  } catch (error) {
    if (!signal.aborted) failure = error;
  }
  if (running.get(lane) === job) running.delete(lane);
  showProgress();
  const reason = failure && whyAnotherKey(failure);
  if (reason && (await askForKey(reason))) return work(lane, text, task);
  if (failure) showError(failure);
}

function whyAnotherKey({ status, code }) {
  if (code === "forbidden") return "That key is read-only. Opening a table or deleting a model needs a full key.";
  if (status === 401) return client.apiKey ? "The service did not accept that key." : "This service needs a key.";
}

export function cancel(lane) {
  running.get(lane)?.controller.abort();
}

export function showError({ message }) {
  byId("error").hidden = !message;
  byId("error").replaceChildren(...withRemedies(message));
}

function showProgress() {
  const [job] = running.values();
  const elapsed = job ? performance.now() - job.started : 0;
  byId("progress").hidden = elapsed < QUIET_MILLISECONDS;
  byId("progress-time").textContent = elapsed > 2000 ? `${Math.floor(elapsed / 1000)} s` : "";
  if (!job) clock = clearInterval(clock);
  else if (byId("progress-text").textContent !== job.text) byId("progress-text").textContent = job.text;
}

byId("cancel").addEventListener("click", () => {
  [...running.keys()].forEach(cancel);
  showError({ message: "Cancelled. Change a choice, or open a table, to start again." });
});
