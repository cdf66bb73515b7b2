// The dialog that gives the client an API key, which is kept until the tab closes.
import { byId } from "./page.js";
import { client } from "./service.js";

const STORED_KEY = "biplot-service API key";
const dialog = byId("key-dialog");
const field = dialog.querySelector("input");
client.apiKey = sessionStorage.getItem(STORED_KEY) ?? "";

/** Ask for a key, and resolve to whether one was given. */
export function askForKey(reason) {
  byId("key-reason").textContent = reason;
  field.value = client.apiKey;
  dialog.returnValue = "";
  dialog.showModal();
  field.select();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "use"), { once: true }),
  );
}

dialog.addEventListener("close", () => {
  if (dialog.returnValue !== "use") return;
  client.apiKey = field.value.trim();
  sessionStorage.setItem(STORED_KEY, client.apiKey);
});
byId("key-open").addEventListener("click", () =>
  askForKey("A key is needed only if the service's operator has set some."),
);
