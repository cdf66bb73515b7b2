// Which classes differ? Each pair's test, and whether the difference may be one of spread.
import { finding } from "../page.js";
import { table } from "../table.js";
import { counted, fixed, listed, pIs, pValue } from "../words.js";

export const pairs = {
  title: "Which classes differ?",
  applies: ({ has }) => has("pairwise"),

  async *parts({ ask }) {
    const { pairwise } = await ask("pairwise");
    if (pairwise) yield* tested(pairwise);
    const { dispersion } = await ask("dispersion");
    if (dispersion?.p != null) yield* spreads(dispersion);
  },
};

function* tested({ first, second, f, p, p_adjusted: adjusted, permutations }) {
  const names = first.map((name, at) => `${name} – ${second[at]}`);
  const differs = adjusted.map((value) => value !== null && value <= 0.05);
  yield conclusion(names, differs, permutations);
  yield table({
    title: "Pairs of classes",
    note: `${permutations ? `From ${counted(permutations, "shuffle")} of each pair` : "Hotelling's test"}, with Holm's adjustment.`,
    largestFirst: f,
    columns: [
      { heading: "Pair", values: names },
      { heading: permutations ? "Pseudo-F" : "F", values: f, format: fixed(1), bar: true },
      { heading: "p", values: p, format: pValue },
      { heading: "Adjusted p", values: adjusted, format: pValue, look: (row) => (differs[row] ? "strong" : "zero") },
    ],
  });
}

function conclusion(names, differs, permutations) {
  // Even the least p that so many shuffles can give may not survive the adjustment.
  if (permutations && names.length / (permutations + 1) > 0.05)
    return finding(
      `There are too many pairs to judge from ${counted(permutations, "shuffle")}.`,
      "Compare their pseudo-F, or fit fewer classes.",
    );
  const alike = names.filter((_, at) => !differs[at]);
  const count = names.length - alike.length;
  const level = "That is at the 5% level, allowing for the number of pairs.";
  if (!alike.length) return finding(count > 1 ? "Every pair of classes differs." : "The two classes differ.", level);
  if (!count) return finding("No pair of classes is shown to differ.", level);
  return finding(
    `${count} of ${names.length} pairs ${count > 1 ? "differ" : "differs"}.`,
    `${level} The evidence falls short for ${listed(alike)}, which need not mean that they are alike.`,
  );
}

function* spreads({ classes, mean_distances: distances, p }) {
  yield p <= 0.05
    ? finding(`The classes differ in spread (${pIs(p)}).`, "A test of their means may be answering to that too.")
    : finding(`There is no sign that the classes differ in spread (${pIs(p)}).`);
  yield table({
    title: "Spread",
    note: "The mean distance of a class's rows from its centre.",
    columns: [
      { heading: "Class", values: classes },
      { heading: "Distance", values: distances, bar: true },
    ],
  });
}
