// Is the separation real? Held-out rows, the confusion matrix and the tests.
import { finding } from "../page.js";
import { sharesTable, table } from "../table.js";
import { counted, percent, pIs, pValue } from "../words.js";

const MOST_CONFUSED = 30; // classes; a larger matrix cannot be read
const asPercent = (share) => percent(share, 0);

export const separation = {
  title: "Is it real?",
  applies: ({ geometry }) => geometry.classes.length > 1,

  async *parts({ ask, geometry }) {
    const { validation } = geometry.measures.validation ? await ask("validation") : {};
    if (validation) yield* heldOut(validation);
    else yield* classified((await ask("classification")).classification);
    const { tests, warnings } = await ask("tests");
    const spreadsDiffer = warnings?.some(({ code }) => code === "unequal_spread");
    if (tests) yield* tested(tests, spreadsDiffer);
  },
};

function* heldOut(validation) {
  const { accuracy, chance_accuracy: chance, balanced_accuracy: balanced, classes, folds } = validation;
  const together = validation.by_unit ? ", with the repeats of a unit held out together" : "";
  yield finding(
    `A fit that has not seen a row puts it in its own class ${asPercent(accuracy)} of the time.`,
    `Always guessing the largest class gets ${asPercent(chance)}. The whole fit was repeated ${counted(folds, "time")}${together}.`,
  );
  yield sharesTable({
    title: "Held-out rows",
    note: "Balanced accuracy weighs the classes alike. Separation is the share of the picture's spread that lies between the classes.",
    decimals: 0,
    rows: [
      ["Accuracy, held out", accuracy],
      ["Balanced accuracy", balanced],
      ["Accuracy by chance", chance],
      ["Separation as drawn", validation.drawn_separation],
      ["Separation, held out", validation.held_out_separation],
    ],
  });
  yield confusion(classes, validation.confusion, "Held-out rows");
}

/** For a method that is not fitted to the labels, and for a fit that could not be validated. */
function* classified(classification) {
  if (!classification) return;
  const { classes, chance_accuracy: chance, resubstitution, leave_one_out: leftOut, space } = classification;
  const rule = space === "display" ? "The picture's regions put" : "The model puts";
  const caution = leftOut ? "" : "The fit has seen these rows, which flatters it. ";
  const { accuracy, confusion: counts } = leftOut ?? resubstitution;
  yield finding(
    `${rule} ${asPercent(accuracy)} of the rows in their own class${leftOut ? ", each left out in turn" : ""}.`,
    `${caution}Always guessing the largest class gets ${asPercent(chance)}.`,
  );
  yield confusion(classes, counts, leftOut ? "Rows left out in turn" : "Fitted rows");
}

function* tested({ permutation, wilks, pillai, box_m: box }, spreadsDiffer) {
  if (permutation?.p != null) {
    const evidence = `(${pIs(permutation.p)}, ${counted(permutation.permutations, "shuffle")})`;
    const caution = spreadsDiffer
      ? "They also differ in spread, which alone can give a small p."
      : "A small p does not say by how much.";
    yield permutation.p <= 0.05
      ? finding(`The classes differ more than shuffled labels do ${evidence}.`, caution)
      : finding(`The classes differ no more than shuffled labels do ${evidence}.`);
  }
  const rows = [
    ["Equal means, by permutation (pseudo-F)", permutation?.pseudo_f, permutation?.p],
    ["Equal means (Wilks' lambda)", wilks?.value, wilks?.p],
    ["Equal means (Pillai's trace)", pillai?.value, pillai?.p],
    ["Equal covariances (Box's M)", box?.value, box?.p],
  ].filter(([, , p]) => p != null);
  if (!rows.length) return;
  const [names, values, p] = [0, 1, 2].map((at) => rows.map((row) => row[at]));
  yield table({
    title: "Tests",
    note: rows.length > 1 ? "All but the permutation test assume normal classes and independent rows." : "",
    columns: [
      { heading: "Hypothesis", values: names },
      { heading: "Statistic", values },
      { heading: "p", values: p, format: pValue },
    ],
  });
}

function confusion(classes, counts, which) {
  const look = (row, column) => (counts[row][column] === 0 ? "zero" : row === column ? "right" : "wrong");
  const format = (count) => count.toLocaleString("en");
  const assigned = classes.map((heading, column) => {
    return { heading, values: counts.map((row) => row[column]), format, look: (row) => look(row, column) };
  });
  const brief = [
    { heading: "Right", values: counts.map((row, at) => row[at]), format },
    { heading: "Rows", values: counts.map((row) => row.reduce((sum, count) => sum + count)), format },
  ];
  return table({
    title: "Confusion matrix",
    note: `${which}, by their own class and the one that they are given.`,
    columns: [{ heading: "Own class", values: classes }, ...(classes.length <= MOST_CONFUSED ? assigned : brief)],
  });
}
