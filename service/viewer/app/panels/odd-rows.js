// Which rows are odd? Those far from their own class, which a click takes out of the fit.
import { element } from "../../biplot/dom.js";
import { withMinus } from "../../biplot/format.js";
import { toggleButton } from "../excluded.js";
import { button, byId, finding, hint } from "../page.js";
import { table } from "../table.js";
import { counted, fixed } from "../words.js";

export const oddRows = {
  title: "Odd rows",
  applies: ({ has }) => has("atypical"),

  async *parts({ ask, plot }) {
    const { atypical } = await ask("atypical");
    if (!atypical) yield finding("Odd rows cannot be tested for in this model.");
    else if (!atypical.ids.length) yield finding("No row lies too far from its own class.");
    else yield* flagged(atypical, plot);
    yield hint("Any row can be excluded: click it in the picture, then Exclude beside its reading.");
  },
};

function* flagged({ ids, classes, distances, p }, plot) {
  const show = (id) => {
    plot.select(id);
    byId("figure").scrollIntoView({ block: "nearest" });
  };
  const controls = (row) => {
    const showing = button("Show", () => show(ids[row]), { className: "small", ariaLabel: `Show ${ids[row]}` });
    return element("span", { className: "actions" }, showing, toggleButton(ids[row]) ?? "");
  };
  yield finding(
    `${counted(ids.length, "row lies", "rows lie")} too far from ${ids.length > 1 ? "their" : "its"} own class.`,
    "Look for a slip in the data. Excluding a sound row flatters every figure here, so report any that you exclude.",
  );
  yield table({
    title: "Odd rows",
    note: "Over all the variables, so a row can be odd and not look it. p is the chance of lying further out.",
    columns: [
      { heading: "Row", values: ids },
      { heading: "Class", values: classes },
      { heading: "Distance", values: distances, format: fixed(1), bar: true },
      { heading: "p", values: p, format: (value) => withMinus(value.toExponential(0)) },
      { heading: "Action", control: controls },
    ],
  });
}
