// The line over the picture: whether to believe it.
import { element } from "../biplot/dom.js";
import { METHODS } from "./methods.js";
import { byId } from "./page.js";
import { percent } from "./words.js";

/** Why the separation is not to be believed, in a sentence; or nothing. */
export function doubtAbout({ measures: { validation }, warnings }, heldOut = false) {
  const warns = (code) => warnings.some((warning) => warning.code === code);
  if (warns("separation_overstated") && heldOut)
    return "The fitted separation does not hold up: this is what is left of it.";
  if (warns("separation_overstated"))
    return "The separation drawn here does not hold up on rows that the fit has not seen.";
  if (warns("repeated_units")) return "Some rows look like repeats, which flatters this. Say which under Repeats.";
  if (validation?.accuracy <= validation?.chance_accuracy)
    return "The fit does no better than guessing the largest class.";
  if (warns("weak_separation")) return "The classes may differ by chance alone.";
}

export function showVerdict(geometry, heldOut) {
  const { lead, rest, doubtful } = verdict(geometry, heldOut);
  byId("verdict").replaceChildren(element("strong", {}, lead), ` ${rest}`);
  byId("verdict").classList.toggle("doubtful", Boolean(doubtful));
}

function verdict(geometry, heldOut) {
  const { method, measures } = geometry;
  const { separates, initials, quality_space: ownSpace } = METHODS[method];
  const { validation, region_agreement: agreement, quality } = measures;
  if (validation) {
    const [{ accuracy, chance_accuracy: chance }, doubt] = [validation, doubtAbout(geometry, heldOut)];
    const lead = `Held-out accuracy ${percent(accuracy, 0)}, against ${percent(chance, 0)} by chance.`;
    return {
      lead,
      rest: doubt ?? (heldOut ? "Each row is drawn by a fit that has not seen it." : ""),
      doubtful: doubt,
    };
  }
  // A method that is fitted to the labels shows class means well even in noise, so its quality is no verdict.
  if (separates)
    return { lead: "Not checked on held-out rows.", rest: "The separation may be overstated.", doubtful: true };
  if (agreement !== null)
    return { lead: `The regions agree with the classifier on ${percent(agreement, 0)} of the rows.`, rest: "" };
  const share = quality.canonical ?? quality.original;
  const space = (quality.canonical !== null && ownSpace) || "variables";
  if (share === null) return { lead: `${initials} biplot.`, rest: "" };
  return { lead: `The picture shows ${percent(share, 0)} of the variation in the ${space}.`, rest: "" };
}
