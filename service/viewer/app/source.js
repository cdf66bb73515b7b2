// The ways in which a table and its metadata arrive: chosen, dropped, or one of the examples.
import { byId, onFilesChosen } from "./page.js";
import { counted } from "./words.js";
import { showError, work } from "./work.js";

const DESCRIBES_SAMPLES = /meta(?!bol|gen|phl)|(?<![a-z])map|design|sample.?(info|data|sheet)|samples\./i;

/** Calls `open([table, metadata], classColumn)`; only an example knows its class column. */
export function onTables(open) {
  // Of two files, the metadata is the one that is named so, or else the smaller. The page offers to swap them.
  const rank = (file) => Number(DESCRIBES_SAMPLES.test(file.name));
  const openFiles = (files) =>
    files.length > 2
      ? showError({ message: "Give one table, or a table and its metadata." })
      : open(files.sort((file, other) => rank(file) - rank(other) || other.size - file.size));
  onFilesChosen(byId("file"), openFiles);
  for (const button of document.querySelectorAll("[data-choose-file]")) {
    button.addEventListener("click", () => byId("file").click());
  }

  for (const button of document.querySelectorAll("[data-example]")) {
    const { example, class: classColumn } = button.dataset;
    button.addEventListener("click", () =>
      work("example", "Fetching the example", async (signal) => {
        const response = await fetch(`viewer/data/${example}`, { signal });
        if (!response.ok) throw new Error(`The example could not be fetched (status ${response.status}).`);
        open([new File([await response.blob()], example)], classColumn);
      }),
    );
  }

  const showDropping = (dropping) => document.body.classList.toggle("dropping", dropping);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    showDropping(true);
  });
  addEventListener("dragleave", (event) => event.relatedTarget || showDropping(false));
  addEventListener("drop", (event) => {
    showDropping(false);
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    openFiles([...event.dataTransfer.files]);
  });
}

/** Calls `change(edit)`, where `edit` makes the new files of the present ones. */
export function onMetadata(change) {
  byId("metadata-add").addEventListener("click", () => byId("metadata-file").click());
  onFilesChosen(byId("metadata-file"), ([file]) => change(([table]) => [table, file]));
  byId("metadata-remove").addEventListener("click", () => change(([table]) => [table]));
  byId("metadata-swap").addEventListener("click", () => change((files) => files.toReversed()));
}

/** Leave the first screen for these files; with none, for a model that came by a link. */
export function showSource([table, metadata], inspection) {
  byId("source-name").textContent = table?.name ?? "A shared biplot";
  byId("source-size").textContent = inspection
    ? `${counted(inspection.rows, "row")}, ${counted(inspection.columns.names.length, "column")}`
    : "";
  byId("metadata-name").textContent = metadata?.name ?? "";
  byId("metadata").hidden = !metadata;
  byId("metadata-add").hidden = !table || Boolean(metadata);
  byId("file-form").hidden = !table;
  byId("model-form").hidden = !inspection;
  byId("view-form").hidden = Boolean(table) && !inspection;
  byId("welcome").hidden = true;
  byId("workspace").hidden = false;
}
