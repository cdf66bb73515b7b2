// The page's one client.
import { BiplotClient } from "../biplot.js";
import { notingFetch } from "./created.js";

export const client = new BiplotClient({ fetch: notingFetch });

/** The answer to `ask(rule)` by the whole model; or, for one that has no rule of its own, by the picture's regions. */
export async function byModelOrRegions(ask) {
  try {
    return await ask({});
  } catch (error) {
    if (error.code !== "not_for_method") throw error;
    return { ...(await ask({ space: "display" })), byRegion: true };
  }
}
